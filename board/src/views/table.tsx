/** The jobs as a table: in the plan's order, or sorted by a column. */

import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { isPlant, rowAt } from "../daemon/plan";
import { type Column, columnsFor, NARROW } from "./columns";
import { useSize } from "./hooks";
import { useKept } from "./kept";
import { type Jobs, jobList, rowsInSight, Scroller, selectByKey, useRows } from "./rows";

/** In rem, as in the style sheet. */
const ROW_HEIGHT = 1.8;

interface Sorting {
  column: Column;
  way: "ascending" | "descending";
}

/** Equal jobs keep the plan's order. */
function sorted({ plan, shown }: Jobs, { column, way }: Sorting): number[] {
  const sign = way === "ascending" ? 1 : -1;
  const keyed = shown.map((at) => ({ at, key: column.sortKey(rowAt(plan, at)) }));
  keyed.sort((a, b) => {
    if (a.key === b.key) return 0;
    return a.key > b.key ? sign : -sign;
  });
  return keyed.map(({ at }) => at);
}

/** Clicks on a heading sort ascending, then descending, and then go back to the plan's order. */
function nextSorting(column: Column, way: Sorting["way"] | undefined): Sorting | undefined {
  if (way === undefined) return { column, way: "ascending" };
  if (way === "ascending") return { column, way: "descending" };
  return undefined;
}

export function Table({ jobs: unsorted }: { jobs: Jobs }): VNode {
  const { plan, units, selected, select } = unsorted;
  const [sorting, setSorting] = useKept<Sorting | undefined>("sorting", undefined);
  const shown = useMemo(() => (sorting ? sorted(unsorted, sorting) : unsorted.shown), [unsorted.shown, sorting]);
  const jobs = { ...unsorted, shown, search: [unsorted.search, sorting?.column.name, sorting?.way].join() };
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, rem } = useSize(frame);
  const rows = useRows(frame, jobList(jobs), height - ROW_HEIGHT * rem, ROW_HEIGHT * rem);
  const columns = columnsFor(plan, width / rem);
  // This column takes whatever width the others leave.
  const elastic = columns.find(({ name }) => name === "Labels") ?? columns[0];

  const heading = (column: Column): VNode => {
    const way = sorting?.column.name === column.name ? sorting.way : undefined;
    const next = nextSorting(column, way);
    return (
      <th
        key={column.name}
        scope="col"
        aria-sort={way}
        style={{ width: column === elastic ? "auto" : `${column.width(plan)}rem` }}
      >
        <button type="button" aria-label={`Sort by ${column.name}`} onClick={() => setSorting(next)}>
          {column.name}
        </button>
      </th>
    );
  };
  return (
    <Scroller
      frame={frame}
      rows={rows}
      label={
        isPlant(plan.instance) ? "Order table. Up and down select an order." : "Job table. Up and down select a job."
      }
      onKeyDown={(event) => selectByKey(event, jobs, rows)}
    >
      <table class={width / rem < NARROW ? "narrow" : ""} aria-rowcount={shown.length + 1}>
        <thead>
          <tr aria-rowindex={1}>{columns.map(heading)}</tr>
        </thead>
        <tbody>
          {rowsInSight(jobs, rows).map((row, at) => (
            <tr
              key={row.id}
              aria-rowindex={rows.first + at + 2}
              aria-current={row.id === selected}
              onClick={() => select(row.id)}
            >
              {columns.map(({ name, cell }, place) =>
                place === 0 ? (
                  <th key={name} scope="row">
                    {cell(row, units)}
                  </th>
                ) : (
                  <td key={name}>{cell(row, units)}</td>
                ),
              )}
            </tr>
          ))}
        </tbody>
      </table>
      {shown.length === 0 && plan.ids.length > 0 && <p class="nothing">Nothing matches.</p>}
    </Scroller>
  );
}
