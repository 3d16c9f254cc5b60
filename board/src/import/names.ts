/** The page's names for the flags of `dueline import`, since a planner here has never seen those. */

import { plain } from "../words/text";
import { ROLES } from "./roles";
import { ROW_OPTIONS } from "./rows";
import { type Option, VALUE_OPTIONS } from "./values";

const NAMED = new Map<string, Option>([
  ...Object.entries(ROLES).map(([flag, name]): [string, Option] => [flag, { name }]),
  ...Object.entries({
    ...VALUE_OPTIONS,
    ...ROW_OPTIONS,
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
export function settingInWords({ name: flag, value }: { name: string; value: string }): string {
  const { name = flag, values } = NAMED.get(flag) ?? {};
  if (!value) return name;
  return plain(values ? `${name} ${values[value] ?? value}` : `${name}: ${value}`);
}

/** What the reader quotes is the file's own text, and must stay as it is. */
const QUOTATION_OR_FLAG = /"(?:[^"\\]|\\.)*"|(?<=^|[ (])--([a-z-]+)/g;

/** A sentence of the reader's, with the name of a control in place of each flag. */
export function withControlNames(text: string): string {
  return text.replace(/\n */g, " ").replace(QUOTATION_OR_FLAG, (found, flag: string | undefined) => {
    const option = NAMED.get(flag ?? "");
    return option ? `“${option.name}”` : found;
  });
}
