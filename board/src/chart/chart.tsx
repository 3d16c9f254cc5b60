/** The Gantt chart: a row for each job or a lane for each machine, and the means to move about in time. */

import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { useSize } from "../views/hooks";
import { type Jobs, jobList, rowsInSight, Scroller, stepByKey, useRows } from "../views/rows";
import { count } from "../words/text";
import { confine, fit, type View, zoom } from "./axis";
import { jobLayers, jobRowHeight } from "./by-job";
import { laneHeight, laneLayers } from "./by-machine";
import { LONGEST_SHADED, useClosedPeriods } from "./closed";
import { Drawing } from "./drawing";
import { type Steering, steerByKey, useGestures, ZOOM_STEP } from "./gestures";
import { laneList, rowsToFit, toLanes } from "./lanes";
import { Legend } from "./legend";
import { Outline } from "./outline";

/** So many are all in sight, and need no outline. */
const FEW_JOBS = 12;

export function Chart({ jobs }: { jobs: Jobs }): VNode {
  const { plan, shown, units } = jobs;
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, rem } = useSize(frame);
  const [head, gutter] = [2 * rem, Math.min(11.5 * rem, width / 2.8)];

  const [grouping, setGrouping] = useState("By machine");
  const severalMachines = plan.instance.machines.length > 1;
  const byMachine = severalMachines && grouping === "By machine";
  const lanes = useMemo(() => (byMachine ? toLanes(plan, shown) : []), [byMachine, plan, shown]);
  const list = byMachine ? laneList(lanes, jobs) : jobList(jobs);
  const rowHeight = (byMachine ? laneHeight : jobRowHeight)(height - head, list.length, rem);
  const rows = useRows(frame, list, height - head, rowHeight);
  const lanesInSight = lanes.slice(rows.first, rows.first + rows.room);
  const inSight = useMemo(
    () => (byMachine ? rowsToFit(lanesInSight, jobs.selected) : rowsInSight(jobs, rows)),
    [lanes, rows.first, rows.room, jobs.selected],
  );

  // Until someone pans or zooms, the view follows the jobs in sight.
  const [chosen, setChosen] = useState<View>();
  const view = chosen ?? fit(inSight, Number(plan.instance.clock), units);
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
  const layout = { width, height, rem, head, gutter, rowHeight, view };

  return (
    <section class="panel chart" aria-label="Chart">
      <header>
        <Legend plan={plan} shaded={plan.instance.calendar !== undefined && view.span <= LONGEST_SHADED} />
        {list.length > rows.room && (
          <small>
            {count(rows.first + 1)} to {count(rows.first + rows.room)} of {count(list.length)}
          </small>
        )}
        <div class="buttons">
          {severalMachines && (
            <select aria-label="Rows" value={grouping} onChange={(event) => setGrouping(event.currentTarget.value)}>
              <option>By machine</option>
              <option>By job</option>
            </select>
          )}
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
      {shown.length > FEW_JOBS && <Outline jobs={jobs} view={view} gutter={gutter} />}
      <Scroller
        frame={frame}
        rows={rows}
        label="Gantt chart. Up and down select a job, left and right pan, plus and minus zoom, and 0 fits."
        onKeyDown={(event) => {
          stepByKey(event, jobs, byMachine ? { first: 0, room: inSight.length } : rows);
          steerByKey(event, steering);
        }}
      >
        {width > 0 && (
          <Drawing
            layout={layout}
            layers={byMachine ? laneLayers(lanesInSight, layout, jobs) : jobLayers(inSight, layout, jobs)}
            closed={closed}
            jobs={jobs}
          />
        )}
        {plan.ids.length === 0 && <p class="nothing">No open jobs.{jobs.mayWrite && " “New order” adds one."}</p>}
      </Scroller>
    </section>
  );
}
