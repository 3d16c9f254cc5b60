/** What was delivered in a week, and how much of it on time. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { keyOf } from "../daemon/change";
import { type Delivered, readDeliveries } from "../daemon/deliveries";
import { labelsInWords, nounOf } from "../daemon/plan";
import type { CompletedJob, Instance } from "../generated/dueline/v1/scheduler_pb";
import { spansFrom } from "../load/spans";
import { capitalised, count, counted, plain } from "../words/text";
import { roughly, type Units, unitsOf } from "../words/units";
import { Download } from "./download";
import { useAnswer } from "./hooks";
import { useKept } from "./kept";
import { Headings, Problem } from "./parts";

const PAGE = 200;

/** An instance in ticks has no weeks, so it shows all its deliveries at once. */
export function Deliveries({ instance }: { instance: Instance }): VNode {
  const units = unitsOf(instance);
  const [weeksBack, setWeeksBack] = useKept("week of deliveries", 0);
  // What is finished at midnight belongs to the day that it ends.
  const [week] = units.zone ? spansFrom(Number(instance.clock) - 1, "week", 1, units.zone, -weeksBack) : [];
  const request = { instance: instance.name, since: week && BigInt(week.start + 1), until: week && BigInt(week.end) };
  const delivered = useAnswer(
    () => readDeliveries(request),
    keyOf(request),
    instance.finishedOnTimeCount + instance.finishedLateCount,
  );
  return (
    <section class="panel deliveries" aria-label="Deliveries">
      <header>
        <h2>Delivered{week && ` in ${week.name.replace("Week", "week")}`}</h2>
        <div class="buttons">
          {week && (
            <>
              <button type="button" onClick={() => setWeeksBack(weeksBack + 1)}>
                Earlier
              </button>
              <button type="button" disabled={weeksBack === 0} onClick={() => setWeeksBack(weeksBack - 1)}>
                Later
              </button>
            </>
          )}
          <Download
            label="Download these"
            hint="These deliveries, as XLSX"
            fileName={`${instance.name} delivered${week ? ` ${week.first.toPlainDate()}` : ""}`}
            request={{ ...request, completed: true }}
          />
        </div>
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <div class="body" tabIndex={0}>
        <Problem of={delivered} />
        {delivered.value && <List key={weeksBack} {...delivered.value} noun={nounOf(instance)} units={units} />}
      </div>
    </section>
  );
}

function List({ jobs, incompleteUntil, noun, units }: Delivered & { noun: string; units: Units }): VNode {
  const [most, setMost] = useState(PAGE);
  const latestFirst = jobs.toReversed().slice(0, most);
  const onTime = jobs.filter(({ time, due }) => time <= due).length;
  return (
    <>
      {incompleteUntil !== undefined && (
        <p class="note caution">
          Older deliveries are forgotten, so some up to {units.time(Number(incompleteUntil))} may be missing.
        </p>
      )}
      {jobs.length === 0 ? (
        <p class="nothing">No {noun} was delivered.</p>
      ) : (
        <>
          <p class="share">
            <b>{Math.floor((100 * onTime) / jobs.length)}% on time</b>{" "}
            <span>
              {count(onTime)} of {counted(jobs.length, noun)}, counted by their first dates
            </span>
          </p>
          <table class="list">
            <Headings names={[capitalised(noun), "Outcome", "Finished", "First due", "Labels"]} />
            <tbody>
              {latestFirst.map((job, at) => (
                <tr key={at}>
                  <DeliveryCells job={job} units={units} />
                  <td class="labels">{labelsInWords(job.labels)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </>
      )}
      {jobs.length > most && (
        <button type="button" onClick={() => setMost(most + PAGE)}>
          Show more
        </button>
      )}
    </>
  );
}

/** The first cells of a delivered job's row: its id, whether it was on time, its finish and its due date. */
export function DeliveryCells({ job, units }: { job: CompletedJob; units: Units }): VNode {
  return (
    <>
      <th scope="row">{plain(job.id)}</th>
      <td>
        <Punctuality job={job} units={units} />
      </td>
      <td data-name="Finished">{units.deadlineToMinute(job.time)}</td>
      <td data-name="Due">{units.deadline(Number(job.due))}</td>
    </>
  );
}

function Punctuality({ job: { time, due, rescheduledDue }, units }: { job: CompletedJob; units: Units }): VNode {
  if (time <= due) return <span class="good">on time</span>;
  const kept = rescheduledDue !== undefined && time <= rescheduledDue ? ", but by its new date" : "";
  return (
    <span class="warning">
      {roughly(Number(time - due), units)} late{kept}
    </span>
  );
}
