/** The page's names for the flags of `dueline import`, since a planner here has never seen those. */

import { inPlannersWords, outsideQuotations, rewritten } from "../words/advice";
import { plain } from "../words/text";
import { type Flags, inPlantWords } from "./flags";
import { ROLES } from "./roles";
import { ROW_OPTIONS } from "./rows";
import { SYNC_OPTIONS } from "./sync";
import { type Option, VALUE_OPTIONS } from "./values";

const NAMED = new Map<string, Option>([
  ...Object.entries(ROLES).map(([flag, name]): [string, Option] => [flag, { name }]),
  ...Object.entries({
    ...VALUE_OPTIONS,
    ...ROW_OPTIONS,
    ...SYNC_OPTIONS,
    plant: { name: "One plant" },
    instance: { name: "Name" },
    sheet: { name: "Sheet" },
    changeover: { name: "Changeover" },
    empty: { name: "Remove all jobs of" },
    "follow-clock": { name: "Follow the clock" },
    where: { name: "Only rows where" },
    "fill-down": { name: "Blanks repeat the cell above in" },
    lookup: { name: "Times in another table" },
    "lookup-key": { name: "Find an order there by" },
    sync: { name: "Also update jobs" },
    "time-zone": { name: "Time zone" },
    shift: { name: "Shifts" },
    machines: { name: "Machines" },
    start: { name: "Start" },
    "allow-empty": { name: "A work centre may lose all its jobs" },
    moved: { name: "A job that has moved is", values: { remove: "removed where it was", keep: "kept in both places" } },
  }),
]);

/** `Durations are in hours`, or `Job id: Order,Op`. */
export function settingInWords({ name: flag, value }: { name: string; value: string }, flags: Flags): string {
  const option = NAMED.get(flag);
  const name = inPlantWords(option?.name ?? flag, flags);
  if (!value) return name;
  if (!option?.values) return plain(`${name}: ${value}`);
  const label = option.values[value];
  return plain(`${name} ${label ? inPlantWords(label, flags) : value}`);
}

/** Commands that a sentence may name, and where the board does the same. */
const COMMANDS: [RegExp, string][] = [
  [/--sync of a plant needs --step/, "to update a plant, choose the column that has its “Step”"],
  [/`dueline advance` and `dueline calendar`/, "“Settings” and “Calendar”"],
  [/`dueline (?:configure|advance)[^`]*`/g, "“Settings”"],
  [/`dueline calendar[^`]*`/g, "“Calendar”"],
  [/`dueline reschedule[^`]*`/g, "“New dates”"],
];

/** A clause that advises a command or a flag for which the board has no control. */
const TERMINAL_ADVICE = /[;,] [^;,]*(?:`dueline |(?<= )--[a-z])[^;]*/g;

/** A sentence from the daemon's importer, with the name of a control in place of each flag. */
export function withControlNames(text: string, flags: Flags): string {
  const control = (found: string, flag: string): string => {
    const option = NAMED.get(flag);
    return option ? `“${inPlantWords(option.name, flags)}”` : found;
  };
  const reword = (part: string): string =>
    rewritten(part, COMMANDS)
      .replace(/(?<=^|[ (])--([a-z-]+)/g, control)
      .replace(/\bgive (?=“)/g, "use ")
      .replace(TERMINAL_ADVICE, "");
  return inPlannersWords(outsideQuotations(text.replace(/\n */g, " "), reword));
}
