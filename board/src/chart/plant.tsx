/** The chart of a plant: all machines, grouped by centre. A selected order shows its path through them. */

import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { hoursKey } from "../daemon/calendars";
import { rowOf } from "../daemon/plan";
import { placedSteps } from "../daemon/steps";
import { type Choice, Select } from "../forms/fields";
import type { PinDraft } from "../forms/pin-lists";
import { useSize } from "../views/hooks";
import { useKept } from "../views/kept";
import { type Jobs, Scroller, selectByKey, useRows } from "../views/rows";
import { count, plain } from "../words/text";
import { fit, type View } from "./axis";
import { LONGEST_SHADED, useClosedPeriodsOfEach } from "./closed";
import { useDragging } from "./dragging";
import { Drawing } from "./drawing";
import { steerByKey, useGestures } from "./gestures";
import { Legend } from "./legend";
import { onPathOf, type PlantLane, toPlantLanes } from "./plant-lanes";
import { ownerOf, plantLayers } from "./plant-layers";
import { type Squeeze, squeezeOf } from "./squeeze";
import { useSteering, ZoomButtons } from "./steering";

/** In rem: the room that a fitted view gives to each step, on average. */
const STEP_WIDTH = 12;

/** The choices of lanes. Each centre is one too, by its name after `CENTRE`. */
const ALL = "all";
const PATH = "path";
const CENTRE = "centre ";

/** The selected order's path, or else the first steps of these lanes. */
function fittedView({ plan, units, selected }: Jobs, lanes: PlantLane[], stepsInView: number): View {
  const clock = Number(plan.instance.clock);
  const order = selected === undefined ? undefined : rowOf(plan, selected);
  const path = order?.steps.filter(({ state }) => state !== "done");
  if (order && path)
    return fit(
      path.map(({ start, finish }) => ({ start, finish, due: order.due })),
      clock,
      units,
    );
  const ends = lanes
    .flatMap(({ steps }) => (steps[stepsInView - 1] ?? steps.at(-1))?.step.finish ?? [])
    .sort((a, b) => a - b);
  // Three lanes in four are then in sight so far, and one with very long steps does not squeeze the rest.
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
  const lanes = useMemo(() => {
    const ofCentre = all.filter(({ centre }) => CENTRE + centre === choice);
    const ofPath = choice === PATH && selected !== undefined ? onPathOf(all, selected) : [];
    return [ofCentre, ofPath].find((some) => some.length > 0) ?? all;
  }, [all, choice, selected]);
  const rowHeight = Math.max(1.45 * rem, Math.min(Math.floor((height - head) / lanes.length), 3.4 * rem));
  const placesOfSelected = (): number[] =>
    lanes.flatMap(({ steps }, at) => (steps.some(({ order }) => order.id === selected) ? at : []));
  const list = { length: lanes.length, search: choice, selected, placesOfSelected };
  const rows = useRows(frame, list, height - head, rowHeight);
  const inSight = lanes.slice(rows.first, rows.first + rows.room);

  const stepsInView = Math.max(2, Math.round(width / rem / STEP_WIDTH));
  const fitted = useMemo(() => fittedView(jobs, lanes, stepsInView), [lanes, selected, stepsInView]);
  const steered = useSteering(fitted, jobs, (): Squeeze => squeeze);
  const { view, steering } = steered;
  useGestures(frame, gutter, steering);
  const closed = useClosedPeriodsOfEach(instance, lanes.map(ownerOf), view);
  const squeeze = useMemo(() => {
    const keys = new Set(lanes.filter(({ machine }) => machine).map((lane) => hoursKey(instance, ownerOf(lane))));
    return squeezeOf([...keys].map((key) => closed?.get(key) ?? []));
  }, [closed]);
  const layout = useMemo(
    () => ({ width, height, rem, head, gutter, rowHeight, view, squeeze }),
    [width, height, rem, rowHeight, view.from, view.span, squeeze],
  );
  const dragging = useDragging({ frame, layout, lanes: inSight, steps: placedSteps(plan), onPin });
  const centres = instance.workCentres.map(({ name }): Choice => [CENTRE + name, plain(name)]);

  return (
    <section class="panel chart" aria-label="Chart">
      <header>
        <Legend plan={plan} shaded={instance.timeZone !== "" && view.span <= LONGEST_SHADED} />
        {lanes.length > rows.room && (
          <small>
            {count(rows.first + 1)} to {count(rows.first + rows.room)} of {count(lanes.length)}
          </small>
        )}
        <div class="buttons">
          <Select
            name="Lanes"
            choices={[[ALL, "All centres"], [PATH, "Selected order only"], ...centres]}
            value={choice}
            onChange={setChoice}
          />
          <ZoomButtons {...steered} />
        </div>
      </header>
      <Scroller
        frame={frame}
        rows={rows}
        label="Gantt chart. Up and down select an order, left and right pan, plus and minus zoom, and 0 fits."
        onKeyDown={(event) => {
          selectByKey(event, jobs, { first: 0, room: rows.room });
          steerByKey(event, steering);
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
