/** The Gantt chart: a row for each job, and the means to move about in time. */

import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { KINDS, rowAt } from "../daemon/plan";
import { useSize } from "../views/hooks";
import { LOOKS } from "../views/parts";
import { type Jobs, Scroller, stepByKey, useRows } from "../views/rows";
import { count } from "../words/text";
import { confine, fit, type View, zoom } from "./axis";
import { LONGEST_SHADED, useClosedPeriods } from "./closed";
import { Drawing, Patterns } from "./drawing";
import { type Steering, steerByKey, useGestures, ZOOM_STEP } from "./gestures";

export function Chart({ jobs }: { jobs: Jobs }): VNode {
  const { plan, shown, units } = jobs;
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, rem } = useSize(frame);
  const [head, gutter] = [2 * rem, Math.min(10.5 * rem, width / 3)];
  // Rows shrink a little to show a whole small plan, and stay large enough for a finger otherwise.
  const snug = Math.floor((height - head) / shown.length);
  const rowHeight = snug < 1.25 * rem ? 1.6 * rem : Math.min(snug, 2.4 * rem);
  const rows = useRows(frame, jobs, height - head, rowHeight);
  const visible = rows.visible.map((at) => rowAt(plan, at));

  // Until someone pans or zooms, the view follows the rows in sight.
  const [chosen, setChosen] = useState<View>();
  const view = chosen ?? fit(visible, Number(plan.instance.clock), units);
  const latest = useRef({ view, units });
  latest.current = { view, units };
  const steering = useMemo((): Steering => {
    const steer = (change: (view: View) => View): void =>
      setChosen((before) => confine(change(before ?? latest.current.view), latest.current.units));
    return {
      pan: (by) => steer(({ from, span }) => ({ from: from + span * by, span })),
      zoom: (factor, pivot) => steer((view) => zoom(view, factor, pivot, latest.current.units)),
      fit: () => setChosen(undefined),
    };
  }, []);
  useGestures(frame, gutter, steering);
  const closed = useClosedPeriods(plan.instance, view);

  return (
    <section class="panel chart" aria-label="Chart">
      <header>
        <Legend shaded={plan.instance.calendar !== undefined && view.span <= LONGEST_SHADED} />
        {shown.length > rows.room && (
          <small>
            {count(rows.first + 1)} to {count(rows.first + visible.length)} of {count(shown.length)}
          </small>
        )}
        <div class="buttons">
          <button type="button" aria-label="Zoom out" onClick={() => steering.zoom(ZOOM_STEP, 0.5)}>
            −
          </button>
          <button type="button" aria-label="Zoom in" onClick={() => steering.zoom(1 / ZOOM_STEP, 0.5)}>
            +
          </button>
          <button type="button" aria-pressed={!chosen} title="Follow the jobs in sight" onClick={steering.fit}>
            Fit
          </button>
        </div>
      </header>
      <Scroller
        frame={frame}
        rows={rows}
        label="Gantt chart. Up and down select a job, left and right pan, plus and minus zoom, and 0 fits."
        onKeyDown={(event) => {
          stepByKey(event, jobs, rows);
          steerByKey(event, steering);
        }}
      >
        {width > 0 && (
          <Drawing
            layout={{ width, height, rem, head, gutter, rowHeight }}
            view={view}
            rows={visible}
            closed={closed}
            jobs={jobs}
          />
        )}
        {plan.ids.length === 0 && <p class="nothing">No open jobs. “New order” adds one.</p>}
      </Scroller>
    </section>
  );
}

function Legend({ shaded }: { shaded: boolean }): VNode {
  const entry = (name: string, sample: VNode): VNode => (
    <li key={name}>
      <svg viewBox="0 0 28 16" aria-hidden="true">
        {sample}
      </svg>
      {name}
    </li>
  );
  const bars = KINDS.map((kind) =>
    entry(
      LOOKS[kind].name,
      <g class={kind}>
        <rect class="bar" x={1} y={1} width={26} height={14} rx={3} />
        <text class="glyph" x={14} y={8} font-size={11}>
          {LOOKS[kind].onBar}
        </text>
      </g>,
    ),
  );
  return (
    <ul class="legend" aria-label="Legend">
      {bars}
      {entry("due", <path class="due" d="M14 2l6 6-6 6-6-6z" />)}
      {shaded && entry("closed", <rect class="closed" width={28} height={16} />)}
      <Patterns />
    </ul>
  );
}
