/** The job table's columns, and which of them a plan needs and a width has room for. */

import type { ComponentChildren } from "preact";
import { isPlant, KINDS, type Plan, type Row } from "../daemon/plan";
import { finishOf, startOf } from "../words/facts";
import { whereabouts } from "../words/progress";
import { count, plain } from "../words/text";
import type { Units } from "../words/units";
import { State } from "./parts";

export interface Column {
  name: string;
  /** The heading in a plant, where that differs from `name`. */
  nameInPlant?: string;
  /** In rem. */
  width(plan: Plan): number;
  /** Where room is short, the lowest ranks get it. Rank 0 is always shown. */
  rank: number;
  needed?(plan: Plan): boolean;
  cell(row: Row, units: Units): ComponentChildren;
  sortKey(row: Row): number | string;
}

/** In a table narrower than so many rem, the state column shows only a sign and no word. */
export const NARROW = 36;
const SIGN_WIDTH = 2.1;

const isBook = (plan: Plan): boolean => !isPlant(plan.instance);
const hasNewDates = (plan: Plan): boolean => plan.instance.rescheduledCount > 0n;
const dateWidth = (plan: Plan): number => (plan.spansYears ? 12.6 : 10);

/** So that "job-9" comes before "job-10". */
function inNaturalOrder(text: string): string {
  return text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
}

const STATE: Column = {
  name: "State",
  width: ({ instance }) => (instance.brokenPromiseCount > 0n ? 11 : 8),
  rank: 0,
  cell: (row) => <State row={row} />,
  sortKey: ({ kind }) => KINDS.indexOf(kind),
};

const COLUMNS: Column[] = [
  {
    name: "Job",
    nameInPlant: "Order",
    width: (plan) => Math.min(Math.max(6, 1.2 + 0.66 * plan.widestId), 18),
    rank: 0,
    cell: ({ id }) => <span title={plain(id)}>{plain(id)}</span>,
    sortKey: ({ id }) => inNaturalOrder(id),
  },
  STATE,
  {
    name: "Machine",
    width: () => 6,
    rank: 2,
    needed: (plan) => isBook(plan) && plan.instance.machines.length > 1,
    cell: ({ machine }) => <span title={plain(machine)}>{plain(machine)}</span>,
    sortKey: ({ machine }) => inNaturalOrder(machine),
  },
  {
    name: "Now",
    width: () => 15,
    rank: 6,
    needed: (plan) => isPlant(plan.instance),
    cell: (row) => <span title={whereabouts(row)}>{whereabouts(row)}</span>,
    sortKey: (row) => inNaturalOrder(whereabouts(row)),
  },
  {
    name: "Weight",
    width: () => 5.5,
    rank: 3,
    needed: (plan) => plan.hasWeights,
    cell: ({ weight }) => <span title={count(weight)}>{count(weight)}</span>,
    sortKey: ({ weight }) => weight,
  },
  {
    name: "Takes",
    needed: isBook,
    width: (plan) => Math.max(5, 1.2 + 0.62 * plan.widestDuration),
    rank: 4,
    cell: ({ takes }, units) => units.duration(takes),
    sortKey: ({ takes }) => takes,
  },
  {
    name: "Start",
    needed: isBook,
    width: dateWidth,
    rank: 8,
    cell: startOf,
    sortKey: ({ start }) => start,
  },
  {
    name: "Finish",
    nameInPlant: "Ships",
    width: dateWidth,
    rank: 5,
    cell: (row, units) => <span class={row.finish > row.due ? "warning" : ""}>{finishOf(row, units)}</span>,
    sortKey: ({ finish }) => finish,
  },
  { name: "Due", width: dateWidth, rank: 1, cell: ({ due }, units) => units.deadline(due), sortKey: ({ due }) => due },
  {
    name: "First due",
    width: dateWidth,
    rank: 9,
    needed: hasNewDates,
    cell: ({ firstDue }, units) => firstDue !== undefined && units.deadline(firstDue),
    sortKey: ({ firstDue }) => firstDue ?? Infinity,
  },
  {
    name: "Delay",
    width: () => 7,
    rank: 7,
    needed: hasNewDates,
    cell: ({ due, firstDue }, units) => firstDue !== undefined && units.elapsed(due - firstDue),
    sortKey: ({ due, firstDue = due }) => due - firstDue,
  },
  {
    name: "Labels",
    width: () => 12,
    rank: 10,
    cell: ({ labels }) => (
      <span class="labels" title={labels}>
        {labels}
      </span>
    ),
    sortKey: ({ labels }) => inNaturalOrder(labels),
  },
];

/** `width` is the table's, in rem. */
export function columnsFor(plan: Plan, width: number): Column[] {
  const sized: Column[] = [];
  for (const column of COLUMNS) {
    if (column.needed && !column.needed(plan)) continue;
    if (column === STATE && width < NARROW) sized.push({ ...column, width: () => SIGN_WIDTH });
    else if (column.nameInPlant && isPlant(plan.instance)) sized.push({ ...column, name: column.nameInPlant });
    else sized.push(column);
  }
  const widthUpTo = (rank: number): number =>
    sized.filter((column) => column.rank <= rank).reduce((sum, column) => sum + column.width(plan), 0);
  return sized.filter(({ rank }) => rank === 0 || widthUpTo(rank) <= width);
}
