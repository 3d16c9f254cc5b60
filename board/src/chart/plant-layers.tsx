/** What a plant's lanes put into the chart's picture. A lane's y = 0 is its middle. */

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { type CalendarOwner, hoursKey, type Period } from "../daemon/calendars";
import type { Kind } from "../daemon/plan";
import { keyOfStep, type Placed } from "../daemon/steps";
import { waitsForMachine } from "../forms/pin-lists";
import { firstWhere } from "../load/working-time";
import { LOOKS } from "../views/parts";
import type { Jobs } from "../views/rows";
import { backAt } from "../words/machines";
import { plain } from "../words/text";
import type { Dragging } from "./dragging";
import { contentsOf, type Look } from "./lanes";
import { type Layers, type Layout, scaleOf } from "./layout";
import type { PlantLane } from "./plant-lanes";
import { Down, Due, Release, Slivers } from "./shapes";

/** A bar's height, as a share of its lane's. */
const BAR = 0.76;
/** In rem: about the width of a letter on a bar. */
const LETTER = 0.5;

interface Picture {
  lanes: PlantLane[];
  /** The lanes in sight are `room` lanes from the index `first` on. */
  first: number;
  room: number;
  layout: Layout;
  jobs: Jobs;
  /** By `hoursKey`. */
  closed: Map<string, Period[]> | undefined;
  dragging: Dragging;
}

export function ownerOf({ centre, machine }: PlantLane): CalendarOwner {
  return { centre, machine: machine?.name };
}

function middleOf(at: number, { first, layout }: Picture): number {
  return layout.head + (at - first + 0.5) * layout.rowHeight;
}

export function plantLayers(picture: Picture): Layers {
  const { lanes, first, room, layout, jobs, closed, dragging } = picture;
  const layer = (draw: (lane: PlantLane, isTop: boolean) => VNode): VNode[] =>
    lanes.slice(first, first + room).map((lane, at) => (
      <g key={lane.key} transform={`translate(0 ${middleOf(first + at, picture)})`}>
        {draw(lane, at === 0)}
      </g>
    ));
  const hasPath = jobs.selected !== undefined && jobs.plan.ids.includes(jobs.selected);
  return {
    bars: (
      <g class={hasPath ? "has-path" : ""}>
        {layer((lane) => (
          <Bars lane={lane} layout={layout} jobs={jobs} closed={closed} onGrab={dragging.grab} />
        ))}
      </g>
    ),
    overlays: (
      <>
        {hasPath && <Path {...picture} />}
        <Ghost {...picture} />
      </>
    ),
    names: layer((lane, isTop) => <Name lane={lane} isTop={isTop} layout={layout} jobs={jobs} />),
  };
}

function kindOf({ order, step }: Placed): Kind {
  return step.state === "running" ? "running" : order.kind;
}

interface BarsProps extends Pick<Picture, "layout" | "jobs" | "closed"> {
  lane: PlantLane;
  onGrab: Dragging["grab"];
}

/** The bars of one lane. They are memoised, so that scrolling only moves a lane and does not draw it again. */
function Bars({ lane, layout, jobs, closed, onGrab }: BarsProps): VNode {
  const { plan, selected, mayWrite } = jobs;
  return useMemo(() => {
    const x = scaleOf(layout);
    const { rowHeight, view } = layout;
    const height = BAR * rowHeight;
    const look = (placed: Placed): Look => ({
      start: placed.step.start,
      finish: placed.step.finish,
      kind: kindOf(placed),
      isSelected: placed.order.id === selected,
    });
    const firstBeyondView = firstWhere(lane.steps, ({ step }) => step.start > view.from + view.span);
    const { bars, slivers } = contentsOf(lane.steps.slice(0, firstBeyondView), look, layout);
    const back = lane.machine && backAt(lane.machine, plan.instance.clock);
    const shade = (closed?.get(hoursKey(plan.instance, ownerOf(lane))) ?? [])
      .filter(({ start, end }) => end > view.from && start < view.from + view.span)
      .map(({ start, end }) => `M${x(start)} ${-rowHeight / 2}H${x(end)}v${rowHeight}H${x(start)}z`);
    return (
      <>
        {back !== undefined && (
          <Down from={plan.instance.clock} until={back} top={-rowHeight / 2} height={rowHeight} layout={layout} />
        )}
        <Slivers slivers={slivers} height={height} />
        {bars.map((placed) => (
          <StepBar
            key={keyOfStep(placed)}
            placed={placed}
            layout={layout}
            isSelected={placed.order.id === selected}
            onSelect={jobs.select}
            onGrab={mayWrite && waitsForMachine(placed.step) ? onGrab : undefined}
          />
        ))}
        <path class="closed" d={shade.join("")} />
      </>
    );
  }, [lane, layout, selected, closed, mayWrite]);
}

interface StepBarProps {
  placed: Placed;
  layout: Layout;
  isSelected: boolean;
  onSelect(id: string): void;
  /** For a step that can be dragged. */
  onGrab: Dragging["grab"] | undefined;
}

function StepBar({ placed, layout, isSelected, onSelect, onGrab }: StepBarProps): VNode {
  const { order, step } = placed;
  const { rem, rowHeight } = layout;
  const x = scaleOf(layout);
  const kind = kindOf(placed);
  const height = BAR * rowHeight;
  const left = x(step.start);
  const width = Math.max(x(step.finish) - left, 3);
  const text = `${LOOKS[kind].onBar} ${plain(order.id)}`.trim();
  const textLeft = Math.max(left, 0) + 0.3 * rem;
  const pinned = step.isPinned ? ", pinned" : "";
  const tooltip = `${plain(order.id)} step ${plain(step.id)}: ${LOOKS[kind].name}${pinned}\n${order.labels}`;
  const hasRoom = textLeft + LETTER * rem * text.length <= left + width;
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the scroller around it takes the keys
    <g
      class={`job ${kind} ${isSelected ? "on-path" : ""} ${onGrab ? "movable" : ""}`}
      onClick={() => onSelect(order.id)}
      onPointerDown={onGrab && ((event) => onGrab(event, placed))}
    >
      <title>{tooltip}</title>
      <rect class="bar" x={left} y={-height / 2} width={width} height={height} rx={3} />
      {step.changeover > 0 && (
        <path class="changeover" d={`M${left + 1} ${height / 2}v${-0.5 * rem}l${0.5 * rem} ${0.5 * rem}z`} />
      )}
      {step.isPinned && <circle class="pin" cx={left + 0.15 * rem} cy={-height / 2 + 0.1 * rem} r={0.24 * rem} />}
      {hasRoom && <text x={textLeft}>{text}</text>}
    </g>
  );
}

/** Lines from each open step of the selected order to the next, and its due date. */
function Path(picture: Picture): VNode | null {
  const { lanes, layout, jobs } = picture;
  const found = useMemo(() => stepsOfOrder(lanes, jobs.selected), [lanes, jobs.selected]);
  const [first] = found;
  const last = found.at(-1);
  if (!first || !last) return null;
  const { order } = first;
  const x = scaleOf(layout);
  // A line to a lane that is out of sight ends at the edge of the picture.
  const y = ({ laneIndex }: InLane): number =>
    Math.max(layout.head, Math.min(layout.height, middleOf(laneIndex, picture)));
  let links = "";
  let from = first;
  for (const to of found.slice(1)) {
    links += `M${x(from.step.finish)} ${y(from)}V${y(to)}H${x(to.step.start)}`;
    from = to;
  }
  return (
    <g class={`order-path ${order.kind}`}>
      <path class="links" d={links} />
      <g transform={`translate(0 ${y(first)})`}>
        <Release row={order} layout={layout} />
      </g>
      <g transform={`translate(0 ${y(last)})`}>
        <Due row={{ ...order, start: last.step.start }} layout={layout} />
      </g>
    </g>
  );
}

interface InLane extends Placed {
  laneIndex: number;
}

/** The steps that an order has in these lanes, in the order of its routing. */
function stepsOfOrder(lanes: PlantLane[], id: string | undefined): InLane[] {
  const found: InLane[] = [];
  for (const [laneIndex, lane] of lanes.entries()) {
    for (const placed of lane.steps) {
      if (placed.order.id === id) found.push({ ...placed, laneIndex });
    }
  }
  const indexInRouting = ({ order, step }: InLane): number => order.steps.indexOf(step);
  return found.sort((a, b) => indexInRouting(a) - indexInRouting(b));
}

/** Where a dragged step would land. */
function Ghost(picture: Picture): VNode | null {
  const { lanes, layout, dragging } = picture;
  if (!dragging.drop) return null;
  const { placed, lane, time } = dragging.drop;
  const x = scaleOf(layout);
  const height = BAR * layout.rowHeight;
  const width = Math.max(x(placed.step.finish) - x(placed.step.start), layout.rem);
  const laneIndex = lanes.findIndex(({ key }) => key === lane.key);
  const top = middleOf(laneIndex, picture) - height / 2;
  return <rect class="ghost" x={x(time)} y={top} width={width} height={height} rx={3} />;
}

/** The centre is named at its first lane in sight. A machine that is called after its centre shows only the rest. */
function Name({ lane, isTop, layout, jobs }: { lane: PlantLane; isTop: boolean; layout: Layout; jobs: Jobs }): VNode {
  const { centre, machine, opensCentre } = lane;
  const { width, gutter, rowHeight } = layout;
  const name = machine?.name ?? "";
  let short = name;
  if (name === centre) short = "";
  else if (name.startsWith(`${centre}-`)) short = name.slice(centre.length + 1);
  const isDown = machine !== undefined && backAt(machine, jobs.plan.instance.clock) !== undefined;
  return (
    <g class="station-lane">
      {opensCentre && !isTop && <path class="rule" d={`M0 ${-rowHeight / 2}H${width}`} />}
      <foreignObject y={-rowHeight / 2} width={gutter} height={rowHeight}>
        <div class="name" title={plain(name || centre)}>
          {(opensCentre || isTop) && <b>{plain(centre)}</b>} {isDown && <small class="warning">down</small>}{" "}
          <span>{plain(short)}</span>
        </div>
      </foreignObject>
    </g>
  );
}
