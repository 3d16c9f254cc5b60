/** New dates for late jobs: first what they would be, then making them promises. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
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
import { attempt, TextField } from "./fields";

/** Working time to spare, to begin with. Ticks have no known length, so there is none in those. */
const MARGIN = "4h";
const MOST_LISTED = 100;

interface Props {
  jobs: Jobs;
  /** Without one, all late jobs. */
  id: string | undefined;
  action: Action;
}

export function NewDates({ jobs: { plan, units }, id, action }: Props): VNode {
  const { instance } = plan;
  const zoned = instance.timeZone !== "";
  const [margin, setMargin] = useState(zoned ? MARGIN : "0");
  // The dates that were promised stay on the page, since someone has to tell the customers.
  const [promised, setPromised] = useState<Event>();
  const row = id === undefined ? undefined : rowOf(plan, id);
  const needed = id === undefined ? instance.rejectedCount > 0n : row !== undefined && isLate(row);
  const change = attempt(() =>
    changeBy(api.value.rescheduleJobs, {
      instance: instance.name,
      jobIds: id === undefined ? [] : [id],
      margin: BigInt(units.readDuration(margin.trim() || "0")),
      wholeDays: zoned,
    }),
  );
  const ready = needed ? change.value : undefined;
  const trial = useAnswer(ready && (() => ready.send(DRY_RUN)), ready?.key ?? "", instance);
  const event = trial.value?.event;
  const promise = (): Promise<boolean> =>
    action.run(async (options) => {
      const response = (await ready?.send(options)) ?? {};
      setPromised(response.event);
      return response;
    });

  return (
    <>
      <p>New dates are promises. They hold together, and displace no job.{zoned && " Each is the end of a day."}</p>
      <div class="pair">
        <TextField name="Time to spare" placeholder="0" value={margin} onChange={setMargin} />
        <button type="button" class="primary" disabled={!event} aria-busy={action.busy} onClick={promise}>
          Promise {event ? counted(rescheduled(event).total, "new date") : "new dates"}
        </button>
      </div>
      <Problem of={change.problem ? change : trial} />
      {event && <Dates caption="Not promised yet" event={event} units={units} />}
      {!needed && <p>{id === undefined ? "No job is late." : "This job is no longer late."}</p>}
      {promised && <Dates caption="Promised" event={promised} units={units} />}
    </>
  );
}

function Dates({ caption, event, units }: { caption: string; event: Event; units: Units }): VNode {
  const { jobs, total } = rescheduled(event);
  const listed = jobs.slice(0, MOST_LISTED);
  return (
    <>
      <table class="dates">
        <caption>{caption}</caption>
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
