/** The chart of a plant: all machines, grouped by centre. A selected order shows its path through them. */

import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { hoursKey } from "../daemon/calendars";
import { rowOf } from "../daemon/plan";
import { openSteps, placedSteps } from "../daemon/steps";
import { type Choice, Select } from "../forms/fields";
import type { PinDraft } from "../forms/pin-lists";
import { useSize } from "../views/hooks";
import { useKept } from "../views/kept";
import { type Jobs, RowRange, Scroller, selectByKey, useRows } from "../views/rows";
import { plain } from "../words/text";
import { fit, type Viewport } from "./axis";
import { LONGEST_SHADED, useClosedPeriodsOfEach } from "./closed";
import { useDragging } from "./dragging";
import { Drawing } from "./drawing";
import { panZoomByKey, useGestures } from "./gestures";
import { Legend } from "./legend";
import { usePanZoom, ZoomButtons } from "./pan-zoom";
import { hasOrder, onPathOf, type PlantLane, toPlantLanes } from "./plant-lanes";
import { ownerOf, plantLayers } from "./plant-layers";
import { compressedAxis, type TimeAxis } from "./time-axis";

/** In rem: the room that a fitted view gives to each step, on average. */
const STEP_WIDTH = 12;

/** The values of the list that chooses the lanes. A centre's value is `CENTRE` followed by its name. */
const ALL = "all";
const PATH = "path";
const CENTRE = "centre ";

/** The lanes that a choice in the list stands for. If it matches none, all are shown. */
function chosenLanes(all: PlantLane[], choice: string, selected: string | undefined): PlantLane[] {
  const chosen =
    choice === PATH && selected !== undefined
      ? onPathOf(all, selected)
      : all.filter(({ centre }) => CENTRE + centre === choice);
  return chosen.length > 0 ? chosen : all;
}

/** A view of the selected order's path, or else of the first steps of these lanes. */
function fittedView({ plan, units, selected }: Jobs, lanes: PlantLane[], stepsInView: number): Viewport {
  const clock = Number(plan.instance.clock);
  const order = selected === undefined ? undefined : rowOf(plan, selected);
  if (order) {
    const path = openSteps(order).map(({ start, finish }) => ({ start, finish, due: order.due }));
    return fit(path, clock, units);
  }
  const ends: number[] = [];
  for (const { steps } of lanes) {
    const lastWanted = steps[stepsInView - 1] ?? steps.at(-1);
    if (lastWanted) ends.push(lastWanted.step.finish);
  }
  ends.sort((a, b) => a - b);
  // The view fits three lanes in four, so that one lane with very long steps does not make all other bars tiny.
  const finish = ends[Math.floor(0.75 * ends.length)] ?? clock;
  return fit([{ start: clock, finish, due: finish }], clock, units);
}

export function PlantChart({ jobs, onPin }: { jobs: Jobs; onPin(draft: PinDraft): void }): VNode {
  const { plan, shown, selected } = jobs;
  const { instance } = plan;
  const frame = useRef<HTMLDivElement>(null);
  const { width, height, rem } = useSize(frame);
  const head = 2 * rem;
  const gutter = Math.min(15 * rem, width / 3);

  const [choice, setChoice] = useKept("lanes", ALL);
  const all = useMemo(() => toPlantLanes(plan, shown), [plan, shown]);
  const lanes = useMemo(() => chosenLanes(all, choice, selected), [all, choice, selected]);
  const rowHeight = Math.max(1.45 * rem, Math.min(Math.floor((height - head) / lanes.length), 3.4 * rem));
  const rowsOfSelected = (): number[] => lanes.flatMap((lane, at) => (hasOrder(lane, selected) ? [at] : []));
  const list = { length: lanes.length, search: choice, selected, rowsOfSelected };
  const rows = useRows(frame, list, height - head, rowHeight);
  const inSight = lanes.slice(rows.first, rows.first + rows.room);

  const stepsInView = Math.max(2, Math.round(width / rem / STEP_WIDTH));
  const fitted = useMemo(() => fittedView(jobs, lanes, stepsInView), [lanes, selected, stepsInView]);
  const viewState = usePanZoom(fitted, jobs, (): TimeAxis => axis);
  const { view, panZoom } = viewState;
  useGestures(frame, gutter, panZoom);
  const closed = useClosedPeriodsOfEach(instance, lanes.map(ownerOf), view);
  const axis = useMemo(() => {
    const keys = new Set(lanes.filter(({ machine }) => machine).map((lane) => hoursKey(instance, ownerOf(lane))));
    return compressedAxis([...keys].map((key) => closed?.get(key) ?? []));
  }, [closed]);
  const layout = useMemo(
    () => ({ width, height, rem, head, gutter, rowHeight, view, axis }),
    [width, height, rem, rowHeight, view.from, view.span, axis],
  );
  const dragging = useDragging({ frame, layout, lanes: inSight, steps: placedSteps(plan), onPin });
  const centres = instance.workCentres.map(({ name }): Choice => [CENTRE + name, plain(name)]);

  return (
    <section class="panel chart" aria-label="Chart">
      <header>
        <Legend plan={plan} shaded={instance.timeZone !== "" && view.span <= LONGEST_SHADED} />
        <RowRange rows={rows} total={lanes.length} />
        <div class="buttons">
          <Select
            name="Lanes"
            choices={[[ALL, "All centres"], [PATH, "Selected order only"], ...centres]}
            value={choice}
            onChange={setChoice}
          />
          <ZoomButtons {...viewState} />
        </div>
      </header>
      <Scroller
        frame={frame}
        rows={rows}
        label="Gantt chart. Up and down select an order, left and right pan, plus and minus zoom, and 0 fits."
        onKeyDown={(event) => {
          selectByKey(event, jobs, { first: 0, room: rows.room });
          panZoomByKey(event, panZoom);
        }}
      >
        {width > 0 && (
          <Drawing
            layout={layout}
            layers={plantLayers({ lanes, first: rows.first, room: rows.room, layout, jobs, closed, dragging })}
            closed={[]}
            jobs={jobs}
          />
        )}
        {plan.ids.length === 0 && (
          <p class="nothing">No open orders.{jobs.mayWrite && " “New order” or “Import” adds some."}</p>
        )}
      </Scroller>
    </section>
  );
}
