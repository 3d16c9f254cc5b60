/** The jobs in the plan's order, as a table. */

import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { plain } from "../words/text";
import { columnsFor, NARROW } from "./columns";
import { useSize } from "./hooks";
import { type Jobs, jobList, rowsInSight, Scroller, stepByKey, useRows } from "./rows";

/** In rem, as in the style sheet. */
const ROW_HEIGHT = 2;

export function Table({ jobs }: { jobs: Jobs }): VNode {
  const { plan, units, shown, selected, select } = jobs;
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, rem } = useSize(frame);
  const rows = useRows(frame, jobList(jobs), height - ROW_HEIGHT * rem, ROW_HEIGHT * rem);
  const columns = columnsFor(plan, width / rem);
  return (
    <Scroller
      frame={frame}
      rows={rows}
      label="Job table. Up and down select a job."
      onKeyDown={(event) => stepByKey(event, jobs, rows)}
    >
      <table class={width / rem < NARROW ? "narrow" : ""} aria-rowcount={shown.length + 1}>
        <thead>
          <tr aria-rowindex={1}>
            <th scope="col">Job</th>
            {columns.map((column) => (
              <th key={column.name} scope="col" style={{ width: column.grows ? "auto" : `${column.width}rem` }}>
                {column.name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rowsInSight(jobs, rows).map((row, at) => (
            <tr
              key={row.id}
              aria-rowindex={rows.first + at + 2}
              aria-current={row.id === selected}
              onClick={() => select(row.id)}
            >
              <th scope="row" title={plain(row.id)}>
                {plain(row.id)}
              </th>
              {columns.map((column) => (
                <td key={column.name}>{column.cell(row, units)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {shown.length === 0 && plan.ids.length > 0 && <p class="nothing">No job matches.</p>}
    </Scroller>
  );
}
