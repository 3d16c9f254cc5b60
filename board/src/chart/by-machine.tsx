/** The chart with a lane for each machine: its jobs side by side, with their ids above and their dates below. */

import type { VNode } from "preact";
import type { Row } from "../daemon/plan";
import type { Jobs } from "../views/rows";
import { backAt } from "../words/machines";
import { plain } from "../words/text";
import { type Contents, contentsOf, type Lane, type Look, placeLabels } from "./lanes";
import { type Layers, type Layout, scaleOf } from "./layout";
import { Bar, Down, Due, Release, Slivers, Tooltip } from "./shapes";

/** In rem: a line of ids, and the strip under the bars. */
const TIER = 1.1;
const STRIP = 1.1;
const MOST_TIERS = 4;

export function laneHeight(room: number, machines: number, rem: number): number {
  return Math.max(3.6 * rem, Math.min(Math.floor(room / machines), 11 * rem));
}

/** In pixels. A lane's y = 0 is the middle of its bars. */
interface Geometry {
  barHeight: number;
  top: number;
  tiers: number;
}

function geometryOf({ rowHeight, rem }: Layout): Geometry {
  const barHeight = Math.min(0.33 * rowHeight, 2.8 * rem);
  const above = rowHeight - barHeight - STRIP * rem;
  return { barHeight, top: -above - barHeight / 2, tiers: Math.min(Math.floor(above / (TIER * rem)), MOST_TIERS) };
}

interface Props extends Lane, Contents, Geometry {
  layout: Layout;
  jobs: Jobs;
}

export function laneLayers(lanes: Lane[], layout: Layout, jobs: Jobs): Layers {
  const geometry = geometryOf(layout);
  const lookOf = ({ id, start, finish, kind }: Row): Look => ({
    start,
    finish,
    kind,
    isSelected: id === jobs.selected,
  });
  const drawn = lanes.map((lane): Props => {
    const contents = contentsOf(lane.rows, lookOf, layout);
    return { ...lane, ...contents, ...geometry, layout, jobs };
  });
  const layer = (Part: (props: Props) => VNode): VNode[] =>
    drawn.map((props, at) => (
      <g key={props.machine.name} transform={`translate(0 ${layout.head + at * layout.rowHeight - geometry.top})`}>
        <Part {...props} />
      </g>
    ));
  return { bars: layer(Bars), overlays: layer(Overlays), names: layer(Name) };
}

function Bars({ machine, bars, slivers, barHeight, top, layout, jobs }: Props): VNode {
  const { clock } = jobs.plan.instance;
  const until = backAt(machine, clock);
  return (
    <>
      {until !== undefined && <Down from={clock} until={until} top={top} height={layout.rowHeight} layout={layout} />}
      <Slivers slivers={slivers} height={barHeight} />
      {bars.map((row) => (
        // biome-ignore lint/a11y/noStaticElementInteractions: the scroller around it takes the keys
        <g key={row.id} class={`job ${row.kind}`} onClick={() => jobs.select(row.id)}>
          <Tooltip row={row} jobs={jobs} />
          <Bar row={row} layout={layout} height={barHeight} />
        </g>
      ))}
    </>
  );
}

/** The ids and dates of a lane. Only the selected job shows its due date: of many, nobody could tell whose each is. */
function Overlays({ bars, barHeight, tiers, layout, jobs }: Props): VNode {
  const x = scaleOf(layout);
  const { rem } = layout;
  const labels = placeLabels(bars, tiers, layout);
  const level = (tier: number): number => -barHeight / 2 - (tier + 0.6) * TIER * rem;
  const leaders = labels.map(({ left, tier }) => `M${left} ${-barHeight / 2}V${level(tier) - 0.4 * rem}`);
  const selected = bars.find((row) => row.id === jobs.selected);
  const unreleased = bars.filter(({ release }) => release !== undefined && release > jobs.plan.instance.clock);
  return (
    <>
      <path class="leaders" d={leaders.join("")} />
      {labels.map(({ row, text, left, tier }) => (
        // biome-ignore lint/a11y/noStaticElementInteractions: the scroller around it takes the keys
        <text key={row.id} class={`label ${row.kind}`} x={left + 3} y={level(tier)} onClick={() => jobs.select(row.id)}>
          {text}
        </text>
      ))}
      {selected && (
        <rect
          class="outline"
          x={x(selected.start) - 3}
          y={-barHeight / 2 - 3}
          width={x(selected.finish) - x(selected.start) + 6}
          height={barHeight + 6}
          rx={5}
        />
      )}
      <g class={selected?.kind} transform={`translate(0 ${(barHeight + STRIP * rem) / 2 + 1})`}>
        {(selected ? [selected] : unreleased).map((row) => (
          <Release key={row.id} row={row} layout={layout} />
        ))}
        {selected && <Due row={selected} layout={layout} />}
      </g>
    </>
  );
}

function Name({ machine, top, layout: { width, gutter, rowHeight }, jobs: { plan, units } }: Props): VNode {
  const until = backAt(machine, plan.instance.clock);
  return (
    <g class="lane">
      <path class="rule" d={`M0 ${top + rowHeight}H${width}`} />
      <foreignObject y={top} width={gutter} height={rowHeight}>
        <div class="name">
          <b title={plain(machine.name)}>{plain(machine.name)}</b>
          {until !== undefined && <small class="warning">down until {units.deadlineToMinute(until)}</small>}
        </div>
      </foreignObject>
    </g>
  );
}
