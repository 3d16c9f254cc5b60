/** New dates for late jobs: first what they would be, then making them promises. */

import type { VNode } from "preact";
import { changeBy, DRY_RUN } from "../daemon/change";
import { api } from "../daemon/link";
import { isLate, rowOf } from "../daemon/plan";
import type { Event } from "../generated/dueline/v1/scheduler_pb";
import { type Action, useAnswer } from "../views/hooks";
import { Problem } from "../views/parts";
import type { Jobs } from "../views/rows";
import { rescheduled } from "../words/decisions";
import { count, counted, plain } from "../words/text";
import type { Units } from "../words/units";

/** Working time to spare, in seconds. Ticks have no known length, so there is none in those. */
const MARGIN = 4 * 3600;
const MOST_LISTED = 100;

interface Props {
  jobs: Jobs;
  /** Without one, all late jobs. */
  id: string | undefined;
  action: Action;
}

export function NewDates({ jobs: { plan, units }, id, action }: Props): VNode {
  const { instance } = plan;
  const row = id === undefined ? undefined : rowOf(plan, id);
  const needed = id === undefined ? instance.rejectedCount > 0n : row !== undefined && isLate(row);
  const zoned = instance.timeZone !== "";
  const { key, send } = changeBy(api.value.rescheduleJobs, {
    instance: instance.name,
    jobIds: id === undefined ? [] : [id],
    margin: BigInt(zoned ? MARGIN : 0),
    wholeDays: zoned,
  });
  const trial = useAnswer(needed ? () => send(DRY_RUN) : undefined, key, instance);
  const event = trial.value?.event;

  return (
    <>
      <p>
        New dates are promises. They hold together, and displace no job.
        {zoned && ` Each has ${units.duration(MARGIN)} of working time to spare, and is the end of a day.`}
      </p>
      <div class="buttons" aria-busy={action.busy}>
        <button type="button" class="primary" disabled={!event} onClick={() => action.run(send)}>
          Promise {event ? counted(rescheduled(event).total, "new date") : "new dates"}
        </button>
      </div>
      {event && <Preview event={event} units={units} />}
      {!needed && <p>{id === undefined ? "No job is late." : "This job is no longer late."}</p>}
      <Problem of={trial} />
    </>
  );
}

function Preview({ event, units }: { event: Event; units: Units }): VNode {
  const { jobs, total } = rescheduled(event);
  const listed = jobs.slice(0, MOST_LISTED);
  return (
    <>
      <table class="dates">
        <thead>
          <tr>
            {["Job", "First due", "New date", "Delay"].map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {listed.map(({ id, due = 0n, originalDue = due }) => (
            <tr key={id}>
              <td>{plain(id)}</td>
              <td>{units.deadline(Number(originalDue))}</td>
              <td>
                <b>{units.deadline(Number(due))}</b>
              </td>
              <td>{units.elapsed(Number(due - originalDue))}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {total > listed.length && <small>And {count(total - listed.length)} more.</small>}
    </>
  );
}
