/** The selected job: where it stands, why it is late, and what can be done with it. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { api } from "../daemon/link";
import { isLate, type Row, rowOf, toRow } from "../daemon/plan";
import { Actions, type Step } from "../forms/actions";
import { marginOf } from "../forms/order";
import { particulars } from "../words/facts";
import { cause } from "../words/reasons";
import { type Action, useAnswer } from "./hooks";
import { Problem, State } from "./parts";
import type { Jobs } from "./rows";

interface Props {
  jobs: Jobs;
  id: string;
  onNewDate(): void;
}

export function Job({ jobs, id, action, onNewDate }: Props & { action: Action }): VNode {
  const { plan, units, mayWrite } = jobs;
  const [step, setStep] = useState<Step>();
  const row = rowOf(plan, id);
  if (!row) return <p>This job has left the book.</p>;
  const onOffer = (offered: number): void => setStep({ name: "Change", offered });
  return (
    <>
      <Facts jobs={jobs} row={row} />
      {mayWrite && (
        <Actions instance={plan.instance} units={units} action={action} row={row} step={step} onStep={setStep} />
      )}
      {/* Last, so that no button moves under a finger when the reason arrives or goes. */}
      {isLate(row) && !step && <Why jobs={jobs} id={id} onOffer={onOffer} onNewDate={onNewDate} />}
    </>
  );
}

function Facts({ jobs: { plan, units }, row }: { jobs: Jobs; row: Row }): VNode {
  const facts = {
    State: <State row={row} />,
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

function Why({ jobs, id, onOffer, onNewDate }: Props & { onOffer(due: number): void }): VNode {
  const { plan, units, mayWrite } = jobs;
  const { instance } = plan;
  const report = useAnswer(() => api.value.getJob({ instance: instance.name, jobId: id }, PROMPTLY), id, instance);
  const { job, bottleneck, obstacle } = report.value ?? {};
  if (!job || !bottleneck) return <Problem of={report} />;
  const earliest = Number(bottleneck.earliestAcceptedDue);
  const offered = units.round(earliest + marginOf(instance), "ceil");
  return (
    <section class="note why" aria-label="Why it is late">
      <p>{cause(toRow(job), bottleneck, obstacle, units)}</p>
      <p>
        It would be accepted with a due date of <b>{units.deadline(earliest)}</b> or later. That holds for this job
        alone; “New dates” gives late jobs dates that hold together.
      </p>
      {mayWrite && (
        <div class="buttons">
          <button type="button" onClick={() => onOffer(offered)}>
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
