/** Load against capacity: for each day or week, the work that is due in it and the time that the machines have. */

import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { useKept } from "../views/kept";
import { Problem } from "../views/parts";
import type { Jobs } from "../views/rows";
import { count, counted, hours } from "../words/text";
import { DAY } from "../words/units";
import { useClosedTime } from "./closed";
import { SpanKindToggle } from "./span-controls";
import { type Loads, loadsOf, type Span, type SpanKind, type SpanLoad, spansFrom, total, type Work } from "./spans";

/** How many days or weeks are shown at first, and added on request. */
const PAGE = 28;

interface Props {
  jobs: Jobs;
  chosen: Span | undefined;
  onChoose(span: Span): void;
}

export function Load(props: Props): VNode {
  const { plan, units, mayWrite } = props.jobs;
  const { instance } = plan;
  const isShort = plan.lastDue - Number(instance.clock) <= 14 * DAY;
  const [kind, setKind] = useKept<SpanKind>("days or weeks", isShort ? "day" : "week");
  const [length, setLength] = useState(PAGE);
  const spans = useMemo(
    () => spansFrom(Number(instance.clock), kind, length, units.zone ?? "UTC"),
    [instance.clock, kind, length],
  );
  const closed = useClosedTime(instance, spans[0]?.start ?? 0, spans.at(-1)?.end ?? 0);
  const loads = useMemo(() => closed.value && loadsOf(plan, spans, closed.value), [plan, spans, closed.value]);
  return (
    <section class="panel load" aria-label="Load">
      <header>
        <h2>Work that is due, against capacity</h2>
        <ul class="legend" aria-label="Legend">
          <li>
            <i class="on-time" /> on time
          </li>
          <li>
            <i class="late" /> late
          </li>
          <li>
            <i class="capacity" /> capacity
          </li>
        </ul>
        <SpanKindToggle value={kind} onChange={setKind} />
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <div class="body" tabIndex={0}>
        <Problem of={closed} />
        {mayWrite && loads && loads.earlier.jobs > 0 && (
          <p class="note">
            No overtime wins back the {counted(loads.earlier.jobs, "overdue job")}. “New dates” gives dates that can be
            kept.
          </p>
        )}
        {loads && <LoadTable {...props} loads={loads} />}
        <footer>
          <small>
            The balance is all capacity until then, less all work that is due by then.
            {mayWrite && ` Choose a ${kind} to see what overtime would win back.`}
          </small>
          {loads && plan.lastDue > (spans.at(-1)?.end ?? 0) && (
            <button type="button" onClick={() => setLength(length + PAGE)}>
              Show more {kind}s
            </button>
          )}
        </footer>
      </div>
    </section>
  );
}

/** The rows that are shown even if no work is due in them. */
const LEAST_ROWS = 7;

function LoadTable({ jobs, chosen, onChoose, loads }: Props & { loads: Loads }): VNode {
  const { earlier: overdue, spans, later } = loads;
  const needed = spans.findLastIndex(({ span }) => span.start < jobs.plan.lastDue) + 1;
  const listed = spans.slice(0, Math.max(LEAST_ROWS, needed));
  // Overdue and later work may dwarf the rest, so those bars are cut off at the edge.
  const scale = Math.max(1, ...listed.flatMap((load) => [load.capacity, total(load)]));
  const nameOf = ({ span }: SpanLoad): ComponentChildren =>
    jobs.mayWrite ? (
      <button type="button" aria-expanded={span.name === chosen?.name} onClick={() => onChoose(span)}>
        {span.name}
      </button>
    ) : (
      span.name
    );
  return (
    <table>
      <thead>
        <tr>
          <th scope="col">Due</th>
          <th scope="col" class="bars">
            Load
          </th>
          <th scope="col">Work</th>
          <th scope="col">Capacity</th>
          <th scope="col" class="detail">
            Jobs
          </th>
          <th scope="col" class="detail">
            Late
          </th>
          <th scope="col">Balance</th>
        </tr>
      </thead>
      <tbody>
        {overdue.jobs > 0 && <Line name="Overdue" work={overdue} scale={scale} balance={-total(overdue)} />}
        {listed.map((load) => (
          <Line
            key={load.span.start}
            name={nameOf(load)}
            work={load}
            scale={scale}
            capacity={load.capacity}
            balance={load.balance}
          />
        ))}
        {later.jobs > 0 && <Line name="Later" work={later} scale={scale} />}
      </tbody>
    </table>
  );
}

interface LineProps {
  name: ComponentChildren;
  work: Work;
  /** The work that fills a bar. */
  scale: number;
  capacity?: number;
  balance?: number;
}

function Line({ name, work, scale, capacity, balance }: LineProps): VNode {
  const width = (amount: number): { width: string } => ({ width: `${(100 * amount) / Math.max(scale, total(work))}%` });
  const isFull = capacity !== undefined && total(work) > capacity;
  const isShort = balance !== undefined && balance < 0 && work.lateJobs > 0;
  let balanceClass = "";
  if (work.jobs === 0) balanceClass = "carried";
  else if (isShort) balanceClass = "full warning";
  return (
    <tr>
      <th scope="row">{name}</th>
      <td class="bars">
        <div
          class={total(work) > scale ? "cut" : ""}
          role="img"
          aria-label={`${hours(work.onTime)} on time, ${hours(work.late)} late`}
        >
          {work.onTime > 0 && <i class="on-time" style={width(work.onTime)} />}
          {work.late > 0 && <i class="late" style={width(work.late)} />}
          {!!capacity && <i class="capacity" style={width(capacity)} />}
        </div>
      </td>
      <td class={isFull ? "full" : ""}>{work.jobs > 0 && hours(total(work))}</td>
      <td>{capacity === 0 ? <small>closed</small> : capacity && hours(capacity)}</td>
      <td class="detail">{work.jobs > 0 && count(work.jobs)}</td>
      <td class="detail warning">{work.lateJobs > 0 && count(work.lateJobs)}</td>
      <td class={balanceClass}>
        {balance !== undefined && `${hours(Math.abs(balance))} ${balance < 0 ? "short" : "spare"}`}
      </td>
    </tr>
  );
}
