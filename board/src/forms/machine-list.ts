/** Reading a field that says which machines a work centre has. */

import { Unreadable } from "../words/units";

const MOST_MACHINES = 256;

/** The names between the commas of a text, without blank ones. */
export function splitNames(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  return names.filter((name) => name !== "");
}

/** How many machines, or their names. One name alone is more likely a mistyped number, so it needs a comma. */
export function readMachines(text: string): number | string[] {
  if (text.includes(",")) return splitNames(text);
  const [, digits] = /^(\d+)\s*(?:machines?)?$/i.exec(text.trim() || "1") ?? [];
  if (!digits) throw new Unreadable("give a number, such as 3, or names with commas, such as left, right");
  const amount = Number(digits);
  if (amount < 1 || amount > MOST_MACHINES) throw new Unreadable(`there can be 1 to ${MOST_MACHINES} machines`);
  return amount;
}

/** In a plant, a centre may be unlimited in place of having machines. */
export type Capacity = "unlimited" | number | string[];

export function readCapacity(text: string): Capacity {
  return text.trim().toLowerCase() === "unlimited" ? "unlimited" : readMachines(text);
}
