/** The selected job: where it stands, why it is late, and what can be done with it. */

import type { VNode } from "preact";
import { PROMPTLY } from "../daemon/api";
import { api } from "../daemon/link";
import { isLate, type Row, rowOf, toRow } from "../daemon/plan";
import { particulars } from "../words/facts";
import { cause } from "../words/reasons";
import { plain } from "../words/text";
import { Actions } from "./actions";
import { type Action, useAction, useAnswer } from "./hooks";
import { marginOf } from "./order";
import { Badge, Outcome, Problem, Side } from "./parts";
import type { Jobs } from "./rows";

interface Props {
  jobs: Jobs;
  id: string;
  onNewDate(): void;
  onClose(): void;
}

export function Job({ jobs, id, onNewDate, onClose }: Props): VNode {
  const { plan, units, mayWrite } = jobs;
  const action = useAction(plan.instance);
  const row = rowOf(plan, id);
  return (
    <Side title={plain(id)} label="Selected job" onClose={onClose}>
      {row ? (
        <>
          <Facts jobs={jobs} row={row} />
          {mayWrite && <Actions instance={plan.instance} units={units} row={row} action={action} />}
          {/* Last, so that no button moves under a finger when the reason arrives or goes. */}
          {isLate(row) && <Why jobs={jobs} id={id} action={action} onNewDate={onNewDate} />}
        </>
      ) : (
        <p>This job has left the book.</p>
      )}
      <Outcome of={action.outcome} />
    </Side>
  );
}

function Facts({ jobs: { plan, units }, row }: { jobs: Jobs; row: Row }): VNode {
  const facts = {
    State: <Badge kind={row.kind} />,
    Takes: units.duration(row.takes),
    Start: units.time(row.start),
    Finish: <span class={row.finish > row.due ? "warning" : ""}>{units.deadline(row.finish)}</span>,
    Due: units.deadline(row.due),
    ...Object.fromEntries(particulars(row, plan, units)),
    Labels: row.labels,
  };
  const known = Object.entries(facts).filter(([, fact]) => fact);
  return <dl>{known.map(([name, fact]) => [<dt key={name}>{name}</dt>, <dd key={`${name}:`}>{fact}</dd>])}</dl>;
}

function Why({ jobs, id, action, onNewDate }: Omit<Props, "onClose"> & { action: Action }): VNode {
  const { plan, units, mayWrite } = jobs;
  const { instance } = plan;
  const report = useAnswer(() => api.value.getJob({ instance: instance.name, jobId: id }, PROMPTLY), id, instance);
  const { job, bottleneck, obstacle } = report.value ?? {};
  if (!job || !bottleneck) return <Problem of={report} />;
  const earliest = Number(bottleneck.earliestAcceptedDue);
  const offered = units.round(earliest + marginOf(instance), "ceil");
  const request = { instance: instance.name, update: { id, due: BigInt(offered) } };
  return (
    <section class="note why" aria-label="Why it is late">
      <p>{cause(toRow(job), bottleneck, obstacle, units)}</p>
      <p>
        It would be accepted with a due date of <b>{units.deadline(earliest)}</b> or later. That holds for this job
        alone; “New dates” gives late jobs dates that hold together.
      </p>
      {mayWrite && (
        <div class="buttons">
          <button
            type="button"
            onClick={() => action.run((options) => api.value.updateJob({ ...request, options }, PROMPTLY))}
          >
            Make it due {units.deadline(offered)}
          </button>
          <button type="button" onClick={onNewDate}>
            New date for this job
          </button>
        </div>
      )}
    </section>
  );
}
