/** Load against capacity for all work centres side by side, to see which one is full and when. */

import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { readPlanOnce } from "../daemon/live";
import type { Plan } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useSize } from "../views/hooks";
import { useKept } from "../views/kept";
import { address } from "../views/route";
import { count, hours, plain } from "../words/text";
import { instant, local, unitsOf } from "../words/units";
import { useClosedTime } from "./closed";
import { SpanHeading, SpanKindToggle, spanColumnCount } from "./span-controls";
import { loadsOf, type Span, type SpanKind, spanFrom, spansFrom, total, type Work } from "./spans";

/** A plan that follows the clock slides without a new revision, so it is read again after so many seconds. */
const STALE_AFTER = 300n;

function zoneOf(instance: Instance): string {
  return unitsOf(instance).zone ?? "UTC";
}

export function ShopLoad({ instances }: { instances: Instance[] }): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const [kind, setKind] = useKept<SpanKind>("days or weeks", "week");
  const [skipped, setSkipped] = useState(0);
  const length = spanColumnCount(useSize(frame));

  // The median clock, so that one work centre whose clock is far off does not take the table with it.
  const byClock = instances.toSorted((a, b) => Number(a.clock - b.clock));
  const typical = byClock[Math.floor(byClock.length / 2)];
  const zone = typical ? zoneOf(typical) : "UTC";
  const today = instant(local(Number(typical?.clock ?? 0), zone).withPlainTime(), zone);
  const spans = useMemo(() => spansFrom(today, kind, length, zone, skipped), [today, kind, length, zone, skipped]);
  const start = spans[0]?.start ?? today;
  const changeKind = (next: SpanKind): void => {
    setKind(next);
    setSkipped(0);
  };
  return (
    <section class="panel shop" aria-label="Load">
      <header>
        <h2>Work that is due, as a share of capacity</h2>
        <div class="buttons">
          <button
            type="button"
            disabled={instances.every(({ clock }) => clock >= start)}
            onClick={() => setSkipped(skipped - length)}
          >
            Earlier
          </button>
          <button type="button" disabled={spans.length < length} onClick={() => setSkipped(skipped + length)}>
            Later
          </button>
        </div>
        <SpanKindToggle value={kind} onChange={changeKind} />
      </header>
      <div class="body" ref={frame}>
        <table>
          <thead>
            <tr>
              <th scope="col">Work centre</th>
              <th scope="col">{instances.some(({ clock }) => clock < start) ? "Earlier" : "Overdue"}</th>
              {spans.map((span) => (
                <SpanHeading key={span.name} span={span} />
              ))}
            </tr>
          </thead>
          <tbody>
            {instances.map((instance) => (
              <Line key={instance.uid} instance={instance} spans={spans} />
            ))}
          </tbody>
        </table>
        <small>
          From {spans[0]?.name}. Over 100% is no harm if there is room earlier: amber marks the work that is late.
        </small>
      </div>
    </section>
  );
}

function Line({ instance, spans }: { instance: Instance; spans: Span[] }): VNode {
  const version = `${instance.revision} ${instance.clock / STALE_AFTER}`;
  const plan = useAnswer(() => readPlanOnce(instance), instance.uid, version);
  return (
    <tr>
      <th scope="row">
        <a href={address(instance.name, "load")}>{plain(instance.name)}</a>
      </th>
      {plan.value ? <Cells plan={plan.value} spans={spans} /> : <Waiting spans={spans} problem={plan.problem} />}
    </tr>
  );
}

function Waiting({ spans, problem }: { spans: Span[]; problem: string | undefined }): VNode {
  return (
    <td colSpan={spans.length + 1} class={problem ? "alarm" : ""}>
      {problem ?? <small>Reading…</small>}
    </td>
  );
}

function Cells({ plan, spans }: { plan: Plan; spans: Span[] }): VNode {
  const { instance } = plan;
  // The same dates, in this work centre's own zone.
  const own = useMemo(() => spans.map(({ first, kind }) => spanFrom(first, kind, zoneOf(instance))), [spans]);
  const closed = useClosedTime(instance, own[0]?.start ?? 0, own.at(-1)?.end ?? 0);
  const loads = useMemo(() => closed.value && loadsOf(plan, own, closed.value), [plan, own, closed.value]);
  if (!loads) return <Waiting spans={spans} problem={closed.problem} />;
  return (
    <>
      <Cell work={loads.earlier} capacity={0} />
      {loads.spans.map((load) => (
        <Cell key={load.span.start} work={load} capacity={load.capacity} />
      ))}
    </>
  );
}

/** Work without any capacity, as on a closed day, shows in hours. */
function Cell({ work, capacity }: { work: Work; capacity: number }): VNode {
  if (work.jobs === 0) return <td />;
  const percent = capacity > 0 ? Math.ceil((100 * total(work)) / capacity) : undefined;
  return (
    <td
      class={work.lateJobs > 0 ? "late" : "accepted"}
      style={{ "--filled": `${Math.min(100, percent ?? 100)}%` }}
      title={capacity > 0 ? `${hours(total(work))} of ${hours(capacity)}` : undefined}
    >
      <b>{percent === undefined ? hours(total(work)) : `${count(percent)}%`}</b>
      {work.lateJobs > 0 && <small>{count(work.lateJobs)} late</small>}
    </td>
  );
}
