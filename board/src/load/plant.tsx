/** A plant's load by centre and week, and its bottleneck. */

import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { hoursKey, listClosedPeriodsOfEach } from "../daemon/calendars";
import { keyOf } from "../daemon/change";
import { useAnswer, useSize } from "../views/hooks";
import { useKept } from "../views/kept";
import { Problem } from "../views/parts";
import type { Jobs } from "../views/rows";
import { counted, hours, plain } from "../words/text";
import { DAY } from "../words/units";
import { type Booked, bottleneckOf, type CentreLoad, centreLoads, endOf, ownersOfMachines } from "./centres";
import { SpanHeading, SpanKindToggle, spanColumnCount } from "./span-controls";
import { type Span, type SpanKind, spansFrom } from "./spans";

/** To find the bottleneck, capacity is counted until the plan ends, but for no longer than this. */
const LONGEST_HORIZON = 5 * 365 * DAY;
/** Closed time is asked for in such pieces, so that a plan that grows a little needs no call. */
const WINDOW = 64 * DAY;

interface Props {
  jobs: Jobs;
  chosen: { centre?: string; span: Span } | undefined;
  onChoose(centre: string, span: Span): void;
}

export function PlantLoad({ jobs: { plan, units, mayWrite }, chosen, onChoose }: Props): VNode {
  const { instance } = plan;
  const clock = Number(instance.clock);
  const zone = units.zone ?? "UTC";
  const frame = useRef<HTMLDivElement>(null);
  const length = spanColumnCount(useSize(frame));
  const [{ kind, skipped }, setPage] = useKept<{ kind: SpanKind; skipped: number }>("load", {
    kind: "week",
    skipped: 0,
  });
  const spans = useMemo(() => spansFrom(clock, kind, length, zone, skipped), [clock, kind, length, skipped]);

  const end = useMemo(() => endOf(plan), [plan]);
  const horizon = Math.min(end, clock + LONGEST_HORIZON);
  const from = Math.floor(clock / WINDOW) * WINDOW;
  const to = Math.ceil(Math.max(horizon, spans.at(-1)?.end ?? 0) / WINDOW) * WINDOW;
  const owners = ownersOfMachines(instance);
  const calendars = [...new Set(owners.map((owner) => hoursKey(instance, owner)))];
  const closed = useAnswer(
    () => listClosedPeriodsOfEach(instance, owners, from, to),
    keyOf([from, to, calendars]),
    undefined,
  );
  const loads = useMemo(
    () => closed.value && centreLoads(plan, spans, closed.value, horizon),
    [plan, spans, closed.value],
  );
  const bottleneck = loads && bottleneckOf(loads);
  const [thisWeek] = spansFrom(clock, "week", 1, zone);

  return (
    <section class="panel shop plant-load" aria-label="Load">
      <header>
        <h2>Planned work, as a share of capacity</h2>
        <div class="buttons">
          <button
            type="button"
            disabled={skipped === 0}
            onClick={() => setPage({ kind, skipped: Math.max(0, skipped - length) })}
          >
            Earlier
          </button>
          <button
            type="button"
            disabled={(spans.at(-1)?.end ?? end) >= end}
            onClick={() => setPage({ kind, skipped: skipped + length })}
          >
            Later
          </button>
        </div>
        <SpanKindToggle value={kind} onChange={(next) => setPage({ kind: next, skipped: 0 })} />
      </header>
      <div class="body" ref={frame}>
        <Problem of={closed} />
        {bottleneck && (
          <div class="note bottleneck">
            <p>
              <b>{plain(bottleneck.centre.name)} is the bottleneck.</b> It has {hours(bottleneck.work)} of work for{" "}
              {counted(bottleneck.machines, "machine")}, and its last step ends{" "}
              {units.deadlineToMinute(bottleneck.busyUntil ?? clock)}.
            </p>
            {mayWrite && thisWeek && (
              <button type="button" onClick={() => onChoose(bottleneck.centre.name, thisWeek)}>
                What would help?
              </button>
            )}
          </div>
        )}
        <table>
          <thead>
            <tr>
              <th scope="col">Work centre</th>
              {spans.map((span) => (
                <SpanHeading key={span.name} span={span} />
              ))}
            </tr>
          </thead>
          <tbody>
            {loads?.map((load) => (
              <Line
                key={load.centre.name}
                load={load}
                chosen={chosen?.centre === load.centre.name ? chosen.span : undefined}
                onChoose={mayWrite ? (span) => onChoose(load.centre.name, span) : undefined}
              />
            ))}
          </tbody>
        </table>
        <small>
          Amber is work for late orders.
          {mayWrite && ` Choose a ${kind} of a centre to see what overtime or one more machine would win.`}
        </small>
      </div>
    </section>
  );
}

interface LineProps {
  load: CentreLoad;
  chosen: Span | undefined;
  onChoose: ((span: Span) => void) | undefined;
}

function Line({ load: { centre, machines, work, spans }, chosen, onChoose }: LineProps): VNode {
  const cell = ({ span, capacity, work: planned, late }: Booked): VNode => {
    const percent = (amount: number): number => Math.min(100, Math.ceil((100 * amount) / Math.max(capacity, 1)));
    const text = capacity === 0 ? <small>closed</small> : planned > 0 && <b>{percent(planned)}%</b>;
    const summary = `${hours(planned)} of ${hours(capacity)}, ${hours(late)} for late orders`;
    return (
      <td
        key={span.name}
        title={summary}
        style={{ "--filled": `${percent(planned)}%`, "--on-time": `${percent(planned - late)}%` }}
      >
        {onChoose ? (
          <button
            type="button"
            aria-label={`${plain(centre.name)}, ${span.name}: ${summary}`}
            aria-expanded={chosen?.name === span.name}
            onClick={() => onChoose(span)}
          >
            {text}
          </button>
        ) : (
          text
        )}
      </td>
    );
  };
  return (
    <tr>
      <th scope="row">
        {plain(centre.name)}{" "}
        <small>
          {hours(work)}, {counted(machines, "machine")}
        </small>
      </th>
      {spans.map(cell)}
    </tr>
  );
}
