/** The selected job or order: where it stands, why it is late, and what can be done with it. */

import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { PATIENTLY } from "../daemon/api";
import { api } from "../daemon/link";
import { isPlant, isRejected, nounOf, type Row, rowOf, toRow } from "../daemon/plan";
import { Actions, type Edit } from "../forms/actions";
import type { FormProps } from "../forms/confirmation";
import type { PinDraft } from "../forms/pin-lists";
import { secondsAddedToOffer } from "../forms/quote";
import { type Report, Reports } from "../forms/reports";
import { finishOf, optionalFacts, startOf } from "../words/facts";
import { progressOf } from "../words/progress";
import { whyLate } from "../words/reasons";
import { capitalised } from "../words/text";
import { useAnswer } from "./hooks";
import { Problem, State } from "./parts";
import type { Jobs } from "./rows";
import { Steps } from "./steps";

interface Props extends FormProps {
  jobs: Jobs;
  id: string;
  onNewDate(): void;
  onPin(draft: PinDraft): void;
}

/** One form is open at a time. */
interface Open {
  edit?: Edit;
  report?: Report;
}

export function Job({ jobs, id, onNewDate, onPin, ...props }: Props): VNode {
  const { plan, mayWrite, mayReport } = jobs;
  const [{ edit, report }, setOpen] = useState<Open>({});
  const row = rowOf(plan, id);
  if (!row) return <p>This {nounOf(plan.instance)} is no longer open.</p>;
  const inPlant = isPlant(plan.instance);
  const onOffer = (offered: number): void => setOpen({ edit: { name: "Change", offered } });
  const onReport = (name: Report | undefined): void => setOpen({ report: name });
  return (
    <>
      <Facts jobs={jobs} row={row} />
      {mayReport && !inPlant && <Reports {...props} row={row} open={report} onOpen={onReport} />}
      {mayWrite && <Actions {...props} row={row} open={edit} onOpen={(it) => setOpen({ edit: it })} />}
      {/* Below the buttons, so that none moves under a finger when the reason arrives or goes. */}
      {isRejected(row) && !edit && !report && <Why jobs={jobs} id={id} onOffer={onOffer} onNewDate={onNewDate} />}
      {inPlant && !edit && <Steps {...props} jobs={jobs} row={row} open={report} onOpen={onReport} onPin={onPin} />}
    </>
  );
}

function Facts({ jobs: { plan, units }, row }: { jobs: Jobs; row: Row }): VNode {
  const finish = <span class={row.finish > row.due ? "warning" : ""}>{finishOf(row, units)}</span>;
  const ofJob = { Takes: units.duration(row.takes), Start: startOf(row, units), Finish: finish };
  const ofOrder = { Now: capitalised(progressOf(row)), Ships: <b>{finish}</b> };
  const facts: Record<string, ComponentChildren> = {
    State: <State row={row} />,
    ...(isPlant(plan.instance) ? ofOrder : ofJob),
    Due: units.deadline(row.due),
    ...Object.fromEntries(optionalFacts(row, plan, units)),
    Labels: row.labels,
  };
  const entries: VNode[] = [];
  for (const [name, fact] of Object.entries(facts)) {
    if (fact) entries.push(<dt key={name}>{name}</dt>, <dd key={`${name}:`}>{fact}</dd>);
  }
  return <dl>{entries}</dl>;
}

interface WhyProps extends Pick<Props, "jobs" | "id" | "onNewDate"> {
  onOffer(due: number): void;
}

function Why({ jobs, id, onOffer, onNewDate }: WhyProps): VNode {
  const { plan, units, mayWrite } = jobs;
  const { instance } = plan;
  const answer = useAnswer(() => api.value.getJob({ instance: instance.name, jobId: id }, PATIENTLY), id, instance);
  const { job, bottleneck, obstacle } = answer.value ?? {};
  if (!job || !bottleneck) return <Problem of={answer} />;
  const noun = nounOf(instance);
  const earliest = units.round(Number(bottleneck.earliestAcceptedDue), "ceil");
  const offered = earliest + secondsAddedToOffer(instance);
  return (
    <section class="note why" aria-label="Why it is late">
      <p>{whyLate(toRow(job), bottleneck, obstacle, Number(instance.clock), units)}</p>
      <p>
        It would be on time with a due date of <b>{units.deadline(earliest)}</b> or later.
        {mayWrite && ` That holds for this ${noun} alone; “New dates” gives late ${noun}s dates that hold together.`}
      </p>
      {mayWrite && (
        <div class="buttons">
          <button type="button" onClick={() => onOffer(offered)}>
            Make it due {units.deadline(offered)}
          </button>
          <button type="button" onClick={onNewDate}>
            New date for this {noun}
          </button>
        </div>
      )}
    </section>
  );
}
