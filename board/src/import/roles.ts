/** What a column can be taken for, and the flags that a change of that comes to. */

import type { FileColumn } from "../generated/dueline/v1/scheduler_pb";
import { type Flags, inPlantWords, isGiven, NOT_GIVEN, ONLY_FOR_A_PLANT } from "./flags";
import conflicts from "./rivals.generated.json" with { type: "json" };

/** What the lists call each role. A role is named after its flag, except for the second columns of `PAIRS`. */
export const ROLES: Record<string, string> = {
  id: "Job id",
  duration: "Duration",
  due: "Due date",
  "due-time": "Due time of day",
  machine: "Work centre",
  mandatory: "Promised",
  weight: "Weight",
  release: "Release",
  "release-time": "Release time of day",
  quantity: "Quantity",
  "per-piece": "Time per piece",
  "per-hour": "Pieces per hour",
  batch: "Batch size",
  setup: "Set-up time",
  "unit-column": "Unit of time",
  "setup-unit-column": "Unit of set-up",
  step: "Step",
  wait: "Wait after the step",
  "lead-time": "Lead time outside",
  eligible: "Machines that can do it",
  family: "Family",
  label: "Label",
};

/** These may have any number of columns. */
const SHARED = ["id", "step", "label"];

/** Flags that take a second column, and the role that the lists give that one. */
const PAIRS: Record<string, string> = { due: "due-time", release: "release-time", "unit-column": "setup-unit-column" };

/** For each flag, those that cannot go with it. The table is written from the daemon's own rules. */
const CONFLICTS: Record<string, string[]> = conflicts;

/** Values for a role that no column has. Without the flag, the importer would find the column again by its name. */
const WHEN_UNUSED: Flags = { mandatory: ["none"] };

function flagOf(role: string): string {
  return Object.keys(PAIRS).find((flag) => PAIRS[flag] === role) ?? role;
}

/** The role that a column's list shows, or empty. A column may also choose rows, or be the key of a lookup. */
export function roleOf({ roles }: FileColumn): string {
  return Object.keys(ROLES).find((role) => roles.includes(role)) ?? "";
}

/** What every file needs, and neither a column nor a flag gives yet. */
export function missingColumns(columns: FileColumn[], flags: Flags): string[] {
  const has = (flag: string): boolean => isGiven(flags, flag) || columns.some(({ roles }) => roles.includes(flag));
  const missing: string[] = [];
  if (!has("id")) missing.push(inPlantWords("the job id", flags));
  if (!has("duration") && !has("quantity") && !has("lookup")) missing.push("the duration");
  if (!has("due")) missing.push("the due date");
  if (isGiven(flags, "plant") && !has("machine") && !has("lookup")) missing.push("the work centre");
  return missing;
}

/** The roles that a column's list offers. The second of a pair is offered only where another column is the first. */
export function rolesFor(chosen: FileColumn, columns: FileColumn[], flags: Flags): string[] {
  const isTaken = (role: string): boolean => columns.some((column) => column !== chosen && column.roles.includes(role));
  const possible = Object.keys(ROLES).filter((role) => isGiven(flags, "plant") || !ONLY_FOR_A_PLANT.includes(role));
  return possible.filter((role) => flagOf(role) === role || isTaken(flagOf(role)));
}

/** The daemon gives both columns of a pair the same role. The flag's order tells them apart. */
export function withPairs(columns: FileColumn[], flags: Flags): FileColumn[] {
  return columns.map((column) => {
    const roleFor = (flag: string): string => {
      const secondColumn = flags[flag]?.[0]?.split(",")[1];
      return secondColumn === column.reference ? (PAIRS[flag] ?? flag) : flag;
    };
    return { ...column, roles: column.roles.map(roleFor) };
  });
}

/** The flags that give `role` this value, and take away what cannot go with it. */
export function setRole(role: string, value: string): Flags {
  if (!value) return { [role]: NOT_GIVEN };
  const flags: Flags = {};
  for (const other of CONFLICTS[role] ?? []) flags[other] = [];
  flags[role] = [value];
  return flags;
}

/** The columns once the one at `index` has `role` in place of its own, and the flags that say so. */
export function assign(columns: FileColumn[], index: number, role: string): [FileColumn[], Flags] {
  const chosen = columns[index];
  const before = chosen ? roleOf(chosen) : "";
  const displaced = SHARED.includes(role) ? [] : [role, ...(CONFLICTS[role] ?? [])];
  // When the first column of a pair loses its role, the second loses its own too.
  const orphaned = PAIRS[before];
  const after = columns.map((column) => {
    const kept = column.roles.filter((it) => !displaced.includes(it) && it !== orphaned);
    return { ...column, roles: column === chosen ? [role, ...kept.filter((it) => it !== before)] : kept };
  });
  const referencesOf = (wanted: string | undefined): string[] =>
    after.filter(({ roles }) => roles.some((it) => it === wanted)).map(({ reference }) => reference);
  const values = (flag: string): string[] => {
    const references = [...referencesOf(flag), ...referencesOf(PAIRS[flag])];
    return references.length > 0 ? [references.join(",")] : (WHEN_UNUSED[flag] ?? []);
  };
  const changed = [before, role, ...displaced].filter(Boolean).map(flagOf);
  return [after, Object.fromEntries(changed.map((flag) => [flag, values(flag)]))];
}
