/** The jobs in running order, as a table. */

import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { rowAt } from "../daemon/plan";
import { plain } from "../words/text";
import { useSize } from "./hooks";
import { Badge } from "./parts";
import { type Jobs, Scroller, stepByKey, useRows } from "./rows";

/** In rem, as in the style sheet. */
const ROW_HEIGHT = 2;
const COLUMNS = ["Job", "State", "Takes", "Start", "Finish", "Due", "Labels"];

export function Table({ jobs }: { jobs: Jobs }): VNode {
  const { plan, units, shown, selected, select } = jobs;
  const frame = useRef<HTMLDivElement>(null);
  const { height, rem } = useSize(frame);
  const rows = useRows(frame, jobs, height - ROW_HEIGHT * rem, ROW_HEIGHT * rem);
  return (
    <Scroller
      frame={frame}
      rows={rows}
      label="Job table. Up and down select a job."
      onKeyDown={(event) => stepByKey(event, jobs, rows)}
    >
      <table aria-rowcount={shown.length + 1}>
        <thead>
          <tr aria-rowindex={1}>
            {COLUMNS.map((name) => (
              <th key={name} scope="col" class={name.toLowerCase()}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.visible.map((place, at) => {
            const { id, kind, takes, start, finish, due, labels } = rowAt(plan, place);
            return (
              <tr
                key={id}
                aria-rowindex={rows.first + at + 2}
                aria-current={id === selected}
                onClick={() => select(id)}
              >
                <th scope="row" title={plain(id)}>
                  {plain(id)}
                </th>
                <td class="state">
                  <Badge kind={kind} />
                </td>
                <td class="takes">{units.duration(takes)}</td>
                <td class="start">{units.time(units.round(start, "floor"))}</td>
                <td class={finish > due ? "finish warning" : "finish"}>
                  {units.deadline(units.round(finish, "ceil"))}
                </td>
                <td>{units.deadline(due)}</td>
                <td class="labels" title={labels}>
                  {labels}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {shown.length === 0 && plan.ids.length > 0 && <p class="nothing">No job matches.</p>}
    </Scroller>
  );
}
