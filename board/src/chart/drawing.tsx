/** The chart's picture. It draws only the rows in sight, so its cost is the same for any plan. */

import type { VNode } from "preact";
import type { Row } from "../daemon/plan";
import type { Interval } from "../generated/dueline/v1/scheduler_pb";
import { LOOKS } from "../views/parts";
import type { Jobs } from "../views/rows";
import { plain } from "../words/text";
import { marks, type View } from "./axis";

/** In pixels. The axis takes `head` at the top, and the ids take `gutter` at the left. */
export interface Layout {
  width: number;
  height: number;
  rem: number;
  head: number;
  gutter: number;
  rowHeight: number;
}

interface Props {
  layout: Layout;
  view: View;
  rows: Row[];
  closed: Interval[];
  jobs: Jobs;
}

type Scale = (time: number | bigint) => number;

export function Drawing({ layout, view, rows, closed, jobs }: Props): VNode {
  const { width, height, rem, head, gutter, rowHeight } = layout;
  const plot = width - gutter;
  // Far-off times land just outside the plot, where they are cut off.
  const x: Scale = (time) => Math.max(-rem, Math.min(plot + rem, ((Number(time) - view.from) / view.span) * plot));
  const digits = jobs.units.zone ? 9 : Math.max(5, String(Math.round(Math.abs(view.from) + view.span)).length);
  const ticks = marks(view, plot / ((digits * 0.55 + 1) * rem), jobs.units).filter((mark) => x(mark.time) >= 0);
  const now = x(jobs.plan.instance.clock);
  const flag = Math.max(0, 1.3 * rem - now); // Keeps the word whole at the left edge.
  const shade = closed.map(({ start, end }) => `M${x(start)} ${head}H${x(end)}V${height}H${x(start)}z`).join("");
  const place = (at: number): string => `translate(0 ${head + (at + 0.5) * rowHeight})`;
  const hasRoom = (left: number, label: string): boolean => {
    const right = left + (0.5 * label.length + 0.4) * rem;
    return right < plot && (right < now - 1.3 * rem || left > now + flag + 1.1 * rem);
  };
  const layer = (Shape: typeof Bar): VNode[] =>
    rows.map((row, at) => (
      <g key={row.id} class={row.kind} transform={place(at)}>
        <Shape row={row} x={x} layout={layout} />
      </g>
    ));
  // Without a midnight in sight, the axis would not say which day this is.
  const undated = jobs.units.zone && !ticks.some((mark) => mark.major);

  return (
    <svg class="drawing" width={width} height={height} aria-hidden="true">
      <text class="corner" x={0.75 * rem} y={head / 2}>
        {undated ? jobs.units.time(view.from).replace(/ [\d:]+$/, "") : ""}
      </text>
      <svg x={gutter} width={plot} aria-hidden="true">
        {ticks.map(({ time, label, major }) => (
          <g key={time} class={major ? "mark major" : "mark"} transform={`translate(${Math.round(x(time)) + 0.5})`}>
            <line y1={head * 0.25} y2={height} />
            <text x={0.3 * rem} y={head / 2}>
              {hasRoom(x(time), label) && label}
            </text>
          </g>
        ))}
        {layer(Bar)}
        {/* Over the bars, which are pale where their job pauses. */}
        <path class="closed" d={shade} />
        {layer(Due)}
        {now >= 0 && now <= plot && (
          <g class="now" transform={`translate(${now})`}>
            <line y1={head / 2} y2={height} />
            <rect
              x={flag - 1.25 * rem}
              y={head / 2 - 0.65 * rem}
              width={2.5 * rem}
              height={1.3 * rem}
              rx={0.65 * rem}
            />
            <text x={flag} y={head / 2}>
              now
            </text>
          </g>
        )}
      </svg>
      <path class="rule" d={`M0 ${head}H${width}M${gutter} 0V${height}`} />
      {rows.map((row, at) => (
        // biome-ignore lint/a11y/noStaticElementInteractions: the scroller around it takes the keys
        <g key={row.id} class={`lane ${row.kind}`} transform={place(at)} onClick={() => jobs.select(row.id)}>
          <title>{`${plain(row.id)}: ${LOOKS[row.kind].name}, due ${jobs.units.deadline(row.due)}`}</title>
          <rect
            class={row.id === jobs.selected ? "selected" : ""}
            y={-rowHeight / 2}
            width={width}
            height={rowHeight}
          />
          <foreignObject y={-rowHeight / 2} width={gutter} height={rowHeight}>
            <div class="name">
              <i>{LOOKS[row.kind].sign}</i>
              <span>{plain(row.id)}</span>
            </div>
          </foreignObject>
        </g>
      ))}
    </svg>
  );
}

interface ShapeProps {
  row: Row;
  x: Scale;
  layout: Layout;
}

function Bar({ row, x, layout: { rem, rowHeight } }: ShapeProps): VNode {
  const [start, finish, half] = [x(row.start), x(row.finish), rowHeight * 0.36];
  return (
    <>
      <rect class="bar" x={start} y={-half} width={Math.max(finish - start, 3)} height={2 * half} rx={3} />
      {finish - start > rem && (
        <text class="glyph" x={start + Math.min((finish - start) / 2, rem)} font-size={Math.min(1.4 * half, rem)}>
          {LOOKS[row.kind].onBar}
        </text>
      )}
    </>
  );
}

/** A job's due date, and the slack or lateness between that and its bar. */
function Due({ row, x, layout: { rem, width, gutter } }: ShapeProps): VNode {
  const [due, size, plot] = [x(row.due), 0.36 * rem, width - gutter];
  const missed = row.finish > row.due ? "missed" : "";
  const diamond = `M${due} ${-size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z`;
  // A date that is out of sight becomes an arrow at the edge.
  const arrow = (tip: number, way: number): string => `M${tip} 0l${way * size * 1.4} ${-size}v${2 * size}z`;
  return (
    <>
      <line class={`slack ${missed}`} x1={missed ? Math.max(x(row.start), due) : x(row.finish)} x2={due} />
      <path class={`due ${missed}`} d={due < 0 ? arrow(1, 1) : due > plot ? arrow(plot - 1, -1) : diamond} />
    </>
  );
}

/** The fills that tell late jobs and broken promises apart without colour. */
export function Patterns(): VNode {
  return (
    <svg class="patterns" aria-hidden="true">
      {["late", "broken"].map((kind) => (
        <pattern key={kind} id={kind} width={6} height={6} patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
          <rect class={kind} width={6} height={6} />
          <path class={kind} d={kind === "late" ? "M3 0v6" : "M3 0v6M0 3h6"} />
        </pattern>
      ))}
    </svg>
  );
}
