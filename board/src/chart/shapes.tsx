/** The shapes in the chart. Those of a job are drawn around y = 0. */

import type { VNode } from "preact";
import type { Row } from "../daemon/plan";
import { LOOKS } from "../views/parts";
import type { Jobs } from "../views/rows";
import { optionalFacts } from "../words/facts";
import { plain } from "../words/text";
import type { Contents } from "./lanes";
import { type Layout, scaleOf } from "./layout";

interface Props {
  row: Row;
  layout: Layout;
}

export function Tooltip({ row, jobs: { plan, units } }: { row: Row; jobs: Jobs }): VNode {
  const more = optionalFacts(row, plan, units).map(([name, value]) => `, ${name.toLowerCase()} ${value}`);
  return <title>{`${plain(row.id)}: ${LOOKS[row.kind].name}, due ${units.deadline(row.due)}${more.join("")}`}</title>;
}

export function Bar({ row, layout, height }: Props & { height: number }): VNode {
  const x = scaleOf(layout);
  const { rem } = layout;
  const start = x(row.start);
  const finish = x(row.finish);
  return (
    <>
      <rect class="bar" x={start} y={-height / 2} width={Math.max(finish - start, 3)} height={height} rx={3} />
      {finish - start > rem && (
        <text class="glyph" x={start + Math.min((finish - start) / 2, rem)} font-size={Math.min(0.7 * height, rem)}>
          {LOOKS[row.kind].onBar}
        </text>
      )}
    </>
  );
}

/** The work that is too narrow for bars, as a line in each pixel column that it takes. */
export function Slivers({ slivers, height }: Pick<Contents, "slivers"> & { height: number }): VNode {
  const line = (column: number): string => `M${column + 0.5} ${-height / 2}v${height}`;
  return (
    <>
      {[...slivers].map(([kind, columns]) => (
        <path key={kind} class={`slivers ${kind}`} d={[...columns].map(line).join("")} />
      ))}
    </>
  );
}

/** A job's due date, and the slack or lateness between that and its bar. */
export function Due({ row, layout }: Props): VNode {
  const x = scaleOf(layout);
  const due = x(row.due);
  const size = 0.36 * layout.rem;
  const plot = layout.width - layout.gutter;
  const missed = row.finish > row.due ? "missed" : "";
  const diamond = `M${due} ${-size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z`;
  // A date that is out of sight becomes an arrow at the edge.
  const arrow = (tip: number, way: number): string => `M${tip} 0l${way * size * 1.4} ${-size}v${2 * size}z`;
  let marker = diamond;
  if (due < 0) marker = arrow(1, 1);
  else if (due > plot) marker = arrow(plot - 1, -1);
  return (
    <>
      <line class={`slack ${missed}`} x1={missed ? Math.max(x(row.start), due) : x(row.finish)} x2={due} />
      <path class={`due ${missed}`} d={marker} />
    </>
  );
}

/** An opening bracket: the job cannot start to the left of it. */
export function Release({ row, layout }: Props): VNode | null {
  if (row.release === undefined) return null;
  const size = 0.4 * layout.rem;
  return <path class="release" d={`M${scaleOf(layout)(row.release) + size} ${-size}h${-size}v${2 * size}h${size}`} />;
}

interface DownProps {
  from: bigint;
  until: number;
  top: number;
  height: number;
  layout: Layout;
}

/** The time for which a machine is down. */
export function Down({ from, until, top, height, layout }: DownProps): VNode {
  const x = scaleOf(layout);
  return <rect class="down" x={x(from)} y={top} width={x(until) - x(from)} height={height} />;
}

/** The fills that tell late jobs, broken promises and a machine that is down apart without colour. */
export function Patterns(): VNode {
  const strokes = { late: "M3 0v6", broken: "M3 0v6M0 3h6", stopped: "M0 3h6" };
  return (
    <svg class="patterns" aria-hidden="true">
      {Object.entries(strokes).map(([name, d]) => (
        <pattern key={name} id={name} width={6} height={6} patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
          <rect class={name} width={6} height={6} />
          <path class={name} d={d} />
        </pattern>
      ))}
    </svg>
  );
}
