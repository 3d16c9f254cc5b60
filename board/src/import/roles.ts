/** What a column can be taken for, and the flags that a change of that comes to. */

import type { FileColumn } from "../generated/dueline/v1/scheduler_pb";
import type { Flags } from "./flags";

/** By their flags. */
export const ROLES: Record<string, string> = {
  id: "Job id",
  duration: "Duration",
  due: "Due date",
  "due-time": "Due time of day",
  machine: "Work centre",
  mandatory: "Promised",
  weight: "Weight",
  release: "Release",
  quantity: "Quantity",
  "per-piece": "Time per piece",
  "per-hour": "Pieces per hour",
  batch: "Batch size",
  setup: "Set-up time",
  "unit-column": "Unit of time",
  label: "Label",
};

/** These may have several columns. */
const SHARED = ["id", "label"];

/** The ways of giving a length that cannot go together. */
const RIVALS: Record<string, string[]> = {
  duration: ["quantity", "per-piece", "per-hour", "batch"],
  quantity: ["duration"],
  "per-piece": ["duration", "per-hour"],
  "per-hour": ["duration", "per-piece"],
};

/** The one that its list shows, or empty. A column may also choose rows, or be the key of a lookup. */
export function roleOf({ roles }: FileColumn): string {
  return Object.keys(ROLES).find((role) => roles.includes(role)) ?? "";
}

/** The columns once `chosen` has `role` in place of its own, and the flags that say so. */
export function assign(columns: FileColumn[], chosen: FileColumn, role: string): [FileColumn[], Flags] {
  const before = roleOf(chosen);
  const displaced = SHARED.includes(role) ? [] : [role, ...(RIVALS[role] ?? [])];
  const after = columns.map((column) => {
    const kept = column.roles.filter((it) => !displaced.includes(it));
    return { ...column, roles: column === chosen ? [role, ...kept.filter((it) => it !== before)] : kept };
  });
  const changed = [before, role, ...displaced].filter(Boolean);
  const values = (name: string): string[] => {
    const references = after.filter(({ roles }) => roles.includes(name)).map(({ reference }) => reference);
    return references.length > 0 ? [references.join(",")] : [];
  };
  return [after, Object.fromEntries(changed.map((name) => [name, values(name)]))];
}
