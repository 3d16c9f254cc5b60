/** The Gantt chart: a row for each job or a lane for each machine, and the means to move about in time. */

import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { useSize } from "../views/hooks";
import { useKept } from "../views/kept";
import { type Jobs, jobList, RowRange, rowsInSight, Scroller, selectByKey, useRows } from "../views/rows";
import { fit } from "./axis";
import { jobLayers, jobRowHeight } from "./by-job";
import { laneHeight, laneLayers } from "./by-machine";
import { LONGEST_SHADED, useClosedPeriods } from "./closed";
import { Drawing } from "./drawing";
import { panZoomByKey, useGestures } from "./gestures";
import { laneList, rowsToFit, toLanes } from "./lanes";
import { Legend } from "./legend";
import { Outline } from "./outline";
import { usePanZoom, ZoomButtons } from "./pan-zoom";
import { LINEAR } from "./time-axis";

/** Up to so many jobs are all in sight at once, so the chart shows no outline of the whole plan. */
const FEW_JOBS = 12;

export function Chart({ jobs }: { jobs: Jobs }): VNode {
  const { plan, shown, units } = jobs;
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, rem } = useSize(frame);
  const head = 2 * rem;

  const [grouping, setGrouping] = useKept("rows of the chart", "By machine");
  const severalMachines = plan.instance.machines.length > 1;
  const byMachine = severalMachines && grouping === "By machine";
  // A row's name is its job's id, which may take up to half of a narrow chart.
  const forIds = byMachine ? 0 : Math.min((2.6 + 0.6 * plan.widestId) * rem, 18 * rem, width / 2);
  const gutter = Math.max(forIds, Math.min(11.5 * rem, width / 2.8));
  const lanes = useMemo(() => (byMachine ? toLanes(plan, shown) : []), [byMachine, plan, shown]);
  const list = byMachine ? laneList(lanes, jobs) : jobList(jobs);
  const body = height - head;
  const rowHeight = byMachine ? laneHeight(body, list.length, rem) : jobRowHeight(body, list.length, rem);
  const rows = useRows(frame, list, body, rowHeight);
  const lanesInSight = lanes.slice(rows.first, rows.first + rows.room);
  const inSight = useMemo(
    () => (byMachine ? rowsToFit(lanesInSight, jobs.selected) : rowsInSight(jobs, rows)),
    [lanes, rows.first, rows.room, jobs.selected],
  );

  const viewState = usePanZoom(fit(inSight, Number(plan.instance.clock), units), jobs);
  const { view, panZoom } = viewState;
  useGestures(frame, gutter, panZoom);
  const closed = useClosedPeriods(plan.instance, view);
  const layout = { width, height, rem, head, gutter, rowHeight, view, axis: LINEAR };

  return (
    <section class="panel chart" aria-label="Chart">
      <header>
        <Legend plan={plan} shaded={plan.instance.calendar !== undefined && view.span <= LONGEST_SHADED} />
        <RowRange rows={rows} total={list.length} />
        <div class="buttons">
          {severalMachines && (
            <select aria-label="Rows" value={grouping} onChange={(event) => setGrouping(event.currentTarget.value)}>
              <option>By machine</option>
              <option>By job</option>
            </select>
          )}
          <ZoomButtons {...viewState} />
        </div>
      </header>
      {shown.length > FEW_JOBS && <Outline jobs={jobs} view={view} gutter={gutter} />}
      <Scroller
        frame={frame}
        rows={rows}
        label="Gantt chart. Up and down select a job, left and right pan, plus and minus zoom, and 0 fits."
        onKeyDown={(event) => {
          selectByKey(event, jobs, byMachine ? { first: 0, room: inSight.length } : rows);
          panZoomByKey(event, panZoom);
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
