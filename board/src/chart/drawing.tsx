/** The chart's picture: the axis, closed time and now, around the layers that the rows give. */

import type { VNode } from "preact";
import type { Period } from "../daemon/calendars";
import type { Jobs } from "../views/rows";
import { corner, type Mark, marks } from "./axis";
import { type Layers, type Layout, type Scale, scaleOf } from "./layout";
import { LINEAR, toPositions } from "./time-axis";

interface Props {
  layout: Layout;
  layers: Layers;
  closed: Period[];
  jobs: Jobs;
}

/** Sizes in rem. Text is not measured: a label's width is estimated from its length. */
const LETTER_WIDTH = 0.55;
const LABEL_PADDING = 0.3;
/** Between two labels, when choosing how far apart the axis marks are. */
const LABEL_GAP = 0.4;
const NOW_WIDTH = 2.5;
const NOW_HEIGHT = 1.3;

/** How many letters to leave room for in an axis label. */
const LETTERS_OF_A_DATE = 9;
const FEWEST_DIGITS = 5;

function labelWidth(letters: number, rem: number): number {
  return (LETTER_WIDTH * letters + 2 * LABEL_PADDING) * rem;
}

/** Drops marks whose labels would overlap where closed time is compressed. Major marks win, and then later ones. */
function withoutOverlaps(all: Mark[], x: Scale, rem: number): Mark[] {
  const right = ({ time, label }: Mark): number => x(time) + labelWidth(label.length, rem);
  const kept: Mark[] = [];
  for (const mark of all.toSorted((a, b) => Number(b.major) - Number(a.major) || b.time - a.time)) {
    if (kept.every((other) => right(mark) <= x(other.time) || right(other) <= x(mark.time))) kept.push(mark);
  }
  return kept;
}

export function Drawing({ layout, layers, closed, jobs }: Props): VNode {
  const { width, height, rem, head, gutter, view } = layout;
  const x = scaleOf(layout);
  const plot = width - gutter;
  const digits = String(Math.round(Math.abs(view.from) + view.span)).length;
  const letters = jobs.units.zone ? LETTERS_OF_A_DATE : Math.max(FEWEST_DIGITS, digits);
  const spacing = labelWidth(letters, rem) + LABEL_GAP * rem;
  // On a compressed axis, working hours are wider than they would be on a linear one.
  const stretch = view.span / toPositions(view, layout.axis).span;
  const all = marks(view, (stretch * plot) / spacing, jobs.units).filter((mark) => x(mark.time) >= 0);
  const axisMarks = layout.axis === LINEAR ? all : withoutOverlaps(all, x, rem);
  const now = x(jobs.plan.instance.clock);
  const isNowInSight = now >= 0 && now <= plot;
  const halfOfNow = (NOW_WIDTH * rem) / 2;
  // Near the left edge, the label "now" moves to the right of its line, so that it is not cut off.
  const nowLabelShift = Math.max(0, halfOfNow - now);
  const shade = closed.map(({ start, end }) => `M${x(start)} ${head}H${x(end)}V${height}H${x(start)}z`).join("");
  const hasRoom = (left: number, label: string): boolean => {
    const right = left + labelWidth(label.length, rem) - LABEL_PADDING * rem;
    const hitsNowLabel = isNowInSight && right >= now - halfOfNow && left <= now + nowLabelShift + halfOfNow;
    return right < plot && !hitsNowLabel;
  };

  return (
    <svg class="drawing" width={width} height={height} aria-hidden="true">
      <text class="corner" x={0.75 * rem} y={head / 2}>
        {corner(view, axisMarks, jobs.units)}
      </text>
      <svg x={gutter} width={plot} aria-hidden="true">
        {axisMarks.map(({ time, label, major }) => (
          <g key={time} class={major ? "mark major" : "mark"} transform={`translate(${Math.round(x(time)) + 0.5})`}>
            <line y1={head * 0.25} y2={height} />
            <text x={LABEL_PADDING * rem} y={head / 2}>
              {hasRoom(x(time), label) && label}
            </text>
          </g>
        ))}
        <g>{layers.bars}</g>
        {/* Closed time is drawn over the bars, so that a bar is pale where its work rests. */}
        <path class="closed" d={shade} />
        <g>{layers.overlays}</g>
        {isNowInSight && (
          <g class="now" transform={`translate(${now})`}>
            <line y1={head / 2} y2={height} />
            <rect
              x={nowLabelShift - halfOfNow}
              y={(head - NOW_HEIGHT * rem) / 2}
              width={NOW_WIDTH * rem}
              height={NOW_HEIGHT * rem}
              rx={(NOW_HEIGHT * rem) / 2}
            />
            <text x={nowLabelShift} y={head / 2}>
              now
            </text>
          </g>
        )}
      </svg>
      <path class="rule" d={`M0 ${head}H${width}M${gutter} 0V${height}`} />
      <g>{layers.names}</g>
    </svg>
  );
}
