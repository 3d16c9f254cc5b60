/** The flags of `dueline import`, which are all that the page tells the daemon about a file. */

import { readCapacity, readMachines } from "../forms/machine-list";
import { readShifts } from "../forms/shifts";
import { followsClock, type Site } from "../forms/site";
import type { Flag } from "../generated/dueline/v1/scheduler_pb";
import { rewritten } from "../words/advice";
import { readDate, readTimeOfDay, WEEKDAYS } from "../words/units";

/** Each flag's values, by its name. A switch that is on has one empty value, and a flag without any is not given. */
export type Flags = Record<string, string[]>;

export const ON = [""];
export const NOT_GIVEN: string[] = [];

export function isGiven(flags: Flags, name: string): boolean {
  return (flags[name] ?? []).length > 0;
}

/** The entries of a flag whose value is a list with commas. */
export function listOf(flags: Flags, name: string): string[] {
  return flags[name]?.flatMap((list) => list.split(",")) ?? [];
}

export function toList(flags: Flags): Pick<Flag, "name" | "value">[] {
  return Object.entries(flags).flatMap(([name, values]) => values.map((value) => ({ name, value })));
}

export function fromList(list: Flag[]): Flags {
  const flags: Flags = {};
  for (const { name, value } of list) flags[name] = [...(flags[name] ?? []), value];
  return flags;
}

export function without(flags: Flags, names: string[]): Flags {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => !names.includes(name)));
}

/** Each of `names` as it is in `flags`, given or not. */
export function only(flags: Flags, names: string[]): Flags {
  return Object.fromEntries(names.map((name) => [name, flags[name] ?? []]));
}

/** Everything that a planner has said about a file. */
export interface Choices {
  /** These override the flags made from `site`, since an answer to the importer's questions may set any flag. */
  flags: Flags;
  site: Site;
  /** For the work centres that have other machines than the site's. */
  machines: [centre: string, machines: string][];
}

export function allFlags({ flags, site, machines }: Choices): Flags {
  const inTicks = flags["due-as"]?.[0] === "ticks";
  const fromSite = siteFlags(inTicks ? { ...site, zone: "" } : site);
  const ofCentres = machines
    .filter(([, text]) => text.trim())
    .map(([centre, text]) => `${centre}=${readCapacity(text)}`);
  return {
    ...fromSite,
    machines: [...(fromSite.machines ?? []), ...ofCentres],
    ...without(flags, inactiveFlags(flags)),
  };
}

export const ONLY_FOR_A_PLANT = ["step", "wait", "lead-time", "eligible", "family", "changeover"];

const WORDS_OF_A_PLANT: [RegExp, string][] = [
  [/\bJob id\b/, "Order number"],
  [/\bjob id\b/, "order number"],
  [/\bA job\b/, "An order"],
  [/\bjob/g, "order"],
];

/** The page's labels speak of jobs. For a plant, this makes them speak of orders. It is not for a user's own text. */
export function inPlantWords(label: string, flags: Flags): string {
  if (!isGiven(flags, "plant")) return label;
  return rewritten(label, WORDS_OF_A_PLANT);
}

/** Outside a plant, a column of work centres sends each row to an instance of that name. */
export function hasInstancePerCentre(flags: Flags): boolean {
  return isGiven(flags, "machine") && !isGiven(flags, "plant");
}

/** The flags that the page keeps but does not send, because the other choices leave them without meaning. */
function inactiveFlags(flags: Flags): string[] {
  const inactive: string[] = [];
  if (!isGiven(flags, "lookup") || !isGiven(flags, "lookup-key")) inactive.push("lookup", "lookup-key");
  if (!isGiven(flags, "plant")) inactive.push(...ONLY_FOR_A_PLANT);
  if (hasInstancePerCentre(flags)) inactive.push("instance");
  return inactive;
}

function startInWords({ zone, start: { date, time } }: Site): string {
  return zone ? `${date && readDate(date)} ${readTimeOfDay(time)}` : time;
}

function siteFlags(site: Site): Flags {
  const ifAny = (text: string): string[] => (text.trim() ? [text.trim()] : []);
  const shifts = site.zone ? readShifts(site.shifts) : [];
  return {
    "time-zone": ifAny(site.zone),
    shift: shifts.map(({ weekdays, start, end }) => `${weekdays.map((day) => WEEKDAYS[day - 1])} ${start}-${end}`),
    machines: ifAny(site.machines).map((text) => String(readMachines(text))),
    "follow-clock": followsClock(site) ? ON : NOT_GIVEN,
    start: followsClock(site) ? NOT_GIVEN : ifAny(startInWords(site)),
  };
}
