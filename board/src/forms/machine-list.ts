/** Reading a field that says which machines a work centre has. */

import { Unreadable } from "../words/units";

const MOST_MACHINES = 256;

/** How many machines, or their names. One name alone is more likely a mistyped number, so it needs a comma. */
export function readMachines(text: string): number | string[] {
  if (text.includes(",")) return text.split(",").flatMap((name) => name.trim() || []);
  const [, digits] = /^(\d+)\s*(?:machines?)?$/i.exec(text.trim() || "1") ?? [];
  if (!digits) throw new Unreadable("give a number, such as 3, or names with commas, such as left, right");
  const amount = Number(digits);
  if (amount < 1 || amount > MOST_MACHINES) throw new Unreadable(`there can be 1 to ${MOST_MACHINES} machines`);
  return amount;
}

/** In a plant, a centre may be unlimited in place of having machines. */
export function readCapacity(text: string): "unlimited" | number | string[] {
  return text.trim().toLowerCase() === "unlimited" ? "unlimited" : readMachines(text);
}
