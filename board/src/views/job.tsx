/** The selected job: where it stands, why it is late, and what can be done with it. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { api } from "../daemon/link";
import { type Row, rowAt, toRow } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { cause } from "../words/reasons";
import { plain } from "../words/text";
import type { Units } from "../words/units";
import { type Action, readField, useAction, useAnswer } from "./hooks";
import { marginOf } from "./order";
import { Badge, NO_TIME, Outcome, Problem, Side, TimeField } from "./parts";
import type { Jobs } from "./rows";

interface Props {
  instance: Instance;
  units: Units;
  row: Row;
  action: Action;
}

export function Job({ jobs: { plan, units }, id, onClose }: { jobs: Jobs; id: string; onClose(): void }): VNode {
  const action = useAction(plan.instance);
  const at = plan.ids.indexOf(id);
  const props = at < 0 ? undefined : { instance: plan.instance, units, row: rowAt(plan, at), action };
  return (
    <Side title={plain(id)} label="Selected job" onClose={onClose}>
      {props ? (
        <>
          <Facts {...props} />
          <Actions {...props} />
          {/* Last, so that no button moves under a finger when the reason arrives or goes. */}
          {["late", "broken"].includes(props.row.kind) && <Why {...props} />}
        </>
      ) : (
        <p>This job has left the book.</p>
      )}
      <Outcome of={action.outcome} />
    </Side>
  );
}

function Facts({ row, units }: Props): VNode {
  const facts = {
    State: <Badge kind={row.kind} />,
    Takes: units.duration(row.takes),
    Start: units.time(row.start),
    Finish: <span class={row.finish > row.due ? "warning" : ""}>{units.deadline(row.finish)}</span>,
    Due: units.deadline(row.due),
    Labels: row.labels,
  };
  const known = Object.entries(facts).filter(([, fact]) => fact);
  return <dl>{known.map(([name, fact]) => [<dt key={name}>{name}</dt>, <dd key={`${name}:`}>{fact}</dd>])}</dl>;
}

function Why({ instance, units, row: { id }, action }: Props): VNode {
  const report = useAnswer(() => api.value.getJob({ instance: instance.name, jobId: id }, PROMPTLY), id, instance);
  const { job, bottleneck } = report.value ?? {};
  if (!job || !bottleneck) return <Problem of={report} />;
  const earliest = Number(bottleneck.earliestAcceptedDue);
  const offered = units.round(earliest + marginOf(instance), "ceil");
  const request = { instance: instance.name, update: { id, due: BigInt(offered) } };
  return (
    <section class="note why" aria-label="Why it is late">
      <p>{cause(toRow(job), bottleneck, units)}</p>
      <p>
        It would be accepted with a due date of <b>{units.deadline(earliest)}</b> or later.
      </p>
      <button
        type="button"
        onClick={() => action.run((options) => api.value.updateJob({ ...request, options }, PROMPTLY))}
      >
        Make it due {units.deadline(offered)}
      </button>
    </section>
  );
}

function Actions({ instance, units, row, action }: Props): VNode {
  const [entered, setEntered] = useState(NO_TIME);
  const [cancelling, setCancelling] = useState(false);
  const time = readField(entered.date + entered.time, () => {
    if (!entered.time) throw new RangeError("give the time of day too");
    return BigInt(units.readTime(entered));
  });
  const running = row.kind === "running";
  const job = { instance: instance.name, jobId: row.id };
  const report = async (call: "startJob" | "completeJob"): Promise<void> => {
    const request = { ...job, time: time.value };
    if (await action.run((options) => api.value[call]({ ...request, options }, PROMPTLY))) setEntered(NO_TIME);
  };
  const promise = { instance: instance.name, update: { id: row.id, mandatory: true } };
  return (
    <>
      <div class="buttons" aria-busy={action.busy}>
        {/* Start keeps its place, or the second half of a double click would land on Finish. */}
        <button
          type="button"
          class={running ? "" : "primary"}
          disabled={running || !!time.problem}
          onClick={() => report("startJob")}
        >
          Start
        </button>
        <button
          type="button"
          class={running ? "primary" : ""}
          disabled={!!time.problem}
          onClick={() => report("completeJob")}
        >
          Finish
        </button>
        <button
          type="button"
          disabled={running || row.kind === "promised"}
          onClick={() => action.run((options) => api.value.updateJob({ ...promise, options }, PROMPTLY))}
        >
          Promise
        </button>
        <button type="button" aria-expanded={cancelling} onClick={() => setCancelling(!cancelling)}>
          {cancelling ? "Keep job" : "Cancel job"}
        </button>
        {cancelling && (
          <button
            type="button"
            class="danger"
            onClick={() => action.run((options) => api.value.removeJob({ ...job, options }, PROMPTLY))}
          >
            Yes, cancel it for good
          </button>
        )}
      </div>
      <details>
        <summary>Started or finished at another time than now</summary>
        <TimeField name="At" hint="A time alone is today." units={units} value={entered} onChange={setEntered} />
      </details>
      <Problem of={time} />
    </>
  );
}
