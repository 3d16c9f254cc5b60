/** The job table's columns, and which of them a plan needs and a width has room for. */

import type { ComponentChildren } from "preact";
import type { Plan, Row } from "../daemon/plan";
import { count, plain } from "../words/text";
import type { Units } from "../words/units";
import { Badge } from "./parts";

export interface Column {
  name: string;
  /** In rem. */
  width: number;
  /** Where room is short, the lowest ranks get it. Rank 0 is always shown. */
  rank: number;
  /** It shares the spare room with the ids. */
  grows?: boolean;
  needed?(plan: Plan): boolean;
  cell(row: Row, units: Units): ComponentChildren;
}

/** In rem: the least room for the ids, which stand before all these columns. */
const ID_WIDTH = 7;
/** In a table narrower than this, a state is only its sign. */
export const NARROW = 30;
const SIGN_WIDTH = 2.1;

const hasNewDates = (plan: Plan): boolean => plan.instance.rescheduledCount > 0n;

const STATE: Column = { name: "State", width: 11, rank: 0, cell: ({ kind }) => <Badge kind={kind} /> };

const COLUMNS: Column[] = [
  STATE,
  {
    name: "Machine",
    width: 6,
    rank: 1,
    needed: (plan) => plan.instance.machines.length > 1,
    cell: ({ machine }) => <span title={plain(machine)}>{plain(machine)}</span>,
  },
  {
    name: "Weight",
    width: 5,
    rank: 2,
    needed: (plan) => plan.hasWeights,
    cell: ({ weight }) => <span title={count(weight)}>{count(weight)}</span>,
  },
  { name: "Takes", width: 5, rank: 4, cell: ({ takes }, units) => units.duration(takes) },
  { name: "Start", width: 11, rank: 6, cell: ({ start }, units) => units.time(units.round(start, "floor")) },
  {
    name: "Finish",
    width: 11,
    rank: 3,
    cell: ({ finish, due }, units) => (
      <span class={finish > due ? "warning" : ""}>{units.deadline(units.round(finish, "ceil"))}</span>
    ),
  },
  { name: "Due", width: 11, rank: 0, cell: ({ due }, units) => units.deadline(due) },
  {
    name: "First due",
    width: 11,
    rank: 7,
    needed: hasNewDates,
    cell: ({ firstDue }, units) => firstDue !== undefined && units.deadline(firstDue),
  },
  {
    name: "Delay",
    width: 7,
    rank: 5,
    needed: hasNewDates,
    cell: ({ due, firstDue }, units) => firstDue !== undefined && units.elapsed(due - firstDue),
  },
  {
    name: "Labels",
    width: 12,
    rank: 8,
    grows: true,
    cell: ({ labels }) => (
      <span class="labels" title={labels}>
        {labels}
      </span>
    ),
  },
];

/** `width` is the table's, in rem. */
export function columnsFor(plan: Plan, width: number): Column[] {
  const needed = COLUMNS.filter((column) => column.needed?.(plan) ?? true);
  const sized = needed.map((column) =>
    column === STATE && width < NARROW ? { ...column, width: SIGN_WIDTH } : column,
  );
  const widthUpTo = (rank: number): number =>
    sized.filter((column) => column.rank <= rank).reduce((sum, column) => sum + column.width, ID_WIDTH);
  return sized.filter(({ rank }) => rank === 0 || widthUpTo(rank) <= width);
}
