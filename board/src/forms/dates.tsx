/** New dates for late jobs: first what they would be, then making them promises. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import { isRejected, nounOf, type Plan, rowOf } from "../daemon/plan";
import type { Event } from "../generated/dueline/v1/scheduler_pb";
import { useKept } from "../views/kept";
import { Headings, Problem } from "../views/parts";
import { rescheduled } from "../words/decisions";
import { capitalised, count, counted, plain } from "../words/text";
import type { Units } from "../words/units";
import { Changed } from "./confirm";
import { type FormProps, useConfirmation } from "./confirmation";
import { attempt, DurationField } from "./fields";

/** The default working time to spare. In ticks the default is 0, since a tick has no known length. */
const MARGIN = "4h";
const MOST_LISTED = 100;

interface Props extends FormProps {
  plan: Plan;
  /** The jobs that are to get new dates. Undefined means all late jobs. */
  ids: string[] | undefined;
}

export function NewDates({ plan, ids, ...props }: Props): VNode {
  const { instance, units, action } = props;
  const zoned = instance.timeZone !== "";
  const noun = nounOf(instance);
  const [margin, setMargin] = useKept("time to spare in new dates", zoned ? MARGIN : "0");
  // The dates that were promised stay on the page, since someone has to tell the customers.
  const [promised, setPromised] = useState<Event>();
  const jobIds = ids?.filter((id) => {
    const row = rowOf(plan, id);
    return row !== undefined && isRejected(row);
  });
  const needed = jobIds ? jobIds.length > 0 : instance.rejectedCount > 0n;
  const change = attempt(() =>
    changeBy(api.value.rescheduleJobs, {
      instance: instance.name,
      jobIds,
      margin: BigInt(units.readDuration(margin.trim() || "0")),
      wholeDays: zoned,
    }),
  );
  // The key leaves out the jobs. If one is won back meanwhile, the user then has to acknowledge the new preview.
  const asked = change.value && { ...change.value, key: margin };
  const confirmation = useConfirmation(props, needed ? asked : undefined);
  const event = confirmation.trial?.event;
  const promise = async (): Promise<void> => {
    const made = await confirmation.confirm();
    if (made) setPromised(made.event);
  };

  return (
    <>
      <p>
        New dates are promises. They hold together, and displace no {noun}.{zoned && " Each is the end of a day."}
      </p>
      <Changed acknowledgement={confirmation} />
      <div class="pair">
        <DurationField name="Time to spare" placeholder="0" units={units} value={margin} onChange={setMargin} />
        <button
          type="button"
          class="primary"
          disabled={!confirmation.isReady}
          aria-busy={action.busy}
          onClick={promise}
        >
          Promise {event ? counted(rescheduled(event).total, "new date") : "new dates"}
        </button>
      </div>
      <Problem of={confirmation} />
      {needed && asked && !event && !confirmation.problem && <p class="note">Working out the dates…</p>}
      {event && needed && <Dates caption="Not promised yet" noun={noun} event={event} units={units} />}
      {!needed && <p>{ids?.length === 1 ? `This ${noun} is no longer late.` : `No ${noun} needs a new date.`}</p>}
      {promised && <Dates caption="Promised" noun={noun} event={promised} units={units} />}
    </>
  );
}

interface DatesProps {
  caption: string;
  noun: string;
  event: Event;
  units: Units;
}

function Dates({ caption, noun, event, units }: DatesProps): VNode {
  const { jobs, total } = rescheduled(event);
  const [most, setMost] = useState(MOST_LISTED);
  const listed = jobs.slice(0, most);
  return (
    <>
      <table class="dates">
        <caption>{caption}</caption>
        <Headings names={[capitalised(noun), "First due", "New date", "Delay"]} />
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
      {jobs.length > listed.length && (
        <button type="button" class="add" onClick={() => setMost(most + 5 * MOST_LISTED)}>
          Show more
        </button>
      )}
    </>
  );
}
