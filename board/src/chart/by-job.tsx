/** The chart with a row for each job. Only the rows in sight are drawn, so any plan costs the same. */

import type { VNode } from "preact";
import type { Row } from "../daemon/plan";
import { LOOKS } from "../views/parts";
import type { Jobs } from "../views/rows";
import { backAt } from "../words/machines";
import { plain } from "../words/text";
import type { Layers, Layout } from "./layout";
import { Bar, Down, Due, Release, Tooltip } from "./shapes";

/** Rows shrink a little to show a whole small plan, and stay large enough for a finger otherwise. */
export function jobRowHeight(room: number, jobs: number, rem: number): number {
  const snug = Math.floor(room / jobs);
  return snug < 1.25 * rem ? 1.6 * rem : Math.min(snug, 2.4 * rem);
}

export function jobLayers(rows: Row[], layout: Layout, jobs: Jobs): Layers {
  const { width, head, gutter, rowHeight } = layout;
  const { machines, clock } = jobs.plan.instance;
  const place = (at: number): string => `translate(0 ${head + (at + 0.5) * rowHeight})`;
  const layer = (draw: (row: Row) => VNode): VNode[] =>
    rows.map((row, at) => (
      <g key={row.id} class={row.kind} transform={place(at)}>
        {draw(row)}
      </g>
    ));
  const down = (row: Row): VNode | null => {
    const machine = machines.find(({ name }) => name === row.machine);
    const until = machine && backAt(machine, clock);
    if (until === undefined) return null;
    return <Down from={clock} until={until} top={-rowHeight / 2} height={rowHeight} layout={layout} />;
  };
  return {
    bars: layer((row) => (
      <>
        {down(row)}
        <Bar row={row} layout={layout} height={0.72 * rowHeight} />
      </>
    )),
    overlays: layer((row) => (
      <>
        <Release row={row} layout={layout} />
        <Due row={row} layout={layout} />
      </>
    )),
    names: rows.map((row, at) => (
      // biome-ignore lint/a11y/noStaticElementInteractions: the scroller around it takes the keys
      <g key={row.id} class={`row ${row.kind}`} transform={place(at)} onClick={() => jobs.select(row.id)}>
        <Tooltip row={row} jobs={jobs} />
        <rect class={row.id === jobs.selected ? "selected" : ""} y={-rowHeight / 2} width={width} height={rowHeight} />
        <foreignObject y={-rowHeight / 2} width={gutter} height={rowHeight}>
          <div class="name">
            <i>{LOOKS[row.kind].sign}</i>
            <span>{plain(row.id)}</span>
          </div>
        </foreignObject>
      </g>
    )),
  };
}
