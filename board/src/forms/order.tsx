/** Trying a new order: the dates that could be offered, whom it would displace, and adding it. */

import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { DRY_RUN } from "../daemon/change";
import { api, type WriteOptions } from "../daemon/link";
import type { AddJobResponse, Instance } from "../generated/dueline/v1/scheduler_pb";
import { type Answer, useAnswer } from "../views/hooks";
import { Problem, Said } from "../views/parts";
import { forecast } from "../words/decisions";
import type { FormProps } from "./confirm";
import { NO_TIME, readField, TextField } from "./fields";
import { DueField, NO_TERMS, readStart, readWeight, TermsFields } from "./terms";

/** Where the clock runs by itself, a date without time to spare is stale a second later. */
export function marginOf(instance: Instance): number {
  return instance.followClock ? 15 * 60 : 0;
}

export function Order({ instance, units, action }: FormProps): VNode {
  const [id, setId] = useState("");
  const [takesText, setTakesText] = useState("");
  const [entered, setEntered] = useState(NO_TIME);
  const [terms, setTerms] = useState(NO_TERMS);
  const [beganGeneral] = useState(instance.general);
  const takes = readField(takesText, () => units.readDuration(takesText));
  const due = readField(entered.date + entered.time, () => units.readTime(entered));
  const weight = readField(terms.weight, () => readWeight(terms.weight));
  const release = readField(terms.release.date + terms.release.time, () => readStart(terms.release, units));
  const filled = id.trim() !== "" && takes.value !== undefined && due.value !== undefined;
  const complete = filled && !weight.problem && !release.problem;
  const firstField = useRef<HTMLInputElement>(null);
  useEffect(() => firstField.current?.focus(), []);

  const add = (mandatory: boolean, options: WriteOptions | typeof DRY_RUN): Promise<AddJobResponse> => {
    const job = {
      id: id.trim(),
      processingTime: BigInt(takes.value ?? 0),
      due: BigInt(due.value ?? 0),
      mandatory,
      weight: weight.value,
      release: release.value,
    };
    return api.value.addJob({ instance: instance.name, job, options }, PROMPTLY);
  };
  const question = JSON.stringify([id, takes.value, due.value, terms]);
  const asOptional = useAnswer(complete ? () => add(false, DRY_RUN) : undefined, question, instance);
  const asPromise = useAnswer(complete ? () => add(true, DRY_RUN) : undefined, question, instance);

  const submit = async (mandatory: boolean): Promise<void> => {
    if (!(await action.run((options) => add(mandatory, options)))) return;
    setId("");
    setTakesText("");
    setEntered(NO_TIME);
    setTerms(NO_TERMS);
    firstField.current?.focus();
  };
  const choice = (name: string, mandatory: boolean, trial: Answer<AddJobResponse>): VNode => (
    <section class="choice" aria-label={name}>
      <button
        type="button"
        class="primary"
        disabled={!complete}
        aria-busy={action.busy}
        onClick={() => submit(mandatory)}
      >
        {name}
      </button>
      <p aria-live="polite">
        {trial.value?.event && <Said sentence={forecast(trial.value.event)} />}
        {trial.problem && <span class="alarm">{trial.problem}</span>}
        {!complete && <small>{mandatory ? "No later order can displace it." : "A later order may displace it."}</small>}
      </p>
    </section>
  );

  return (
    <>
      <div class="pair">
        <label class="field">
          <span>Job id</span>
          <input ref={firstField} autocomplete="off" value={id} onInput={(event) => setId(event.currentTarget.value)} />
        </label>
        <TextField
          name="Takes"
          placeholder={units.zone ? "1h30m" : "ticks"}
          value={takesText}
          onChange={setTakesText}
        />
      </div>
      {takes.problem && <small class="warning">{takes.problem}</small>}
      <details open={beganGeneral}>
        <summary>Weight and release</summary>
        <TermsFields units={units} value={terms} onChange={setTerms} />
      </details>
      {weight.problem && <small class="warning">{weight.problem}</small>}
      {release.problem && <small class="warning">{release.problem}</small>}
      <Quote
        instance={instance}
        units={units}
        takes={release.problem ? undefined : takes.value}
        release={release.value}
        onPick={(time) => setEntered(units.enter(time))}
      />
      <DueField units={units} value={entered} onChange={setEntered} />
      {due.problem && <small class="warning">{due.problem}</small>}
      {choice("Add", false, asOptional)}
      {choice("Promise", true, asPromise)}
    </>
  );
}

interface QuoteProps extends Omit<FormProps, "action"> {
  takes: number | undefined;
  release: bigint | undefined;
  onPick(due: number): void;
}

function Quote({ instance, units, takes, release, onPick }: QuoteProps): VNode {
  const margin = marginOf(instance);
  const request = { instance: instance.name, processingTime: BigInt(takes ?? 0), margin: BigInt(margin), release };
  const quote = useAnswer(
    takes === undefined ? undefined : () => api.value.quote(request, PROMPTLY),
    `${takes} ${release}`,
    instance,
  );
  const offer = (name: string, date: bigint | undefined): VNode => {
    const due = date === undefined ? undefined : units.round(Number(date), "ceil");
    return (
      <button type="button" class="offer" disabled={due === undefined} onClick={() => due !== undefined && onPick(due)}>
        <small>{name}</small> <b>{due === undefined ? "–" : units.deadline(due)}</b>
      </button>
    );
  };
  return (
    <div class="field">
      {offer("Earliest without displacing a job", quote.value?.earliestDueDisplacingNone)}
      {offer("Earliest that can be promised", quote.value?.earliestDueAsMandatory)}
      {margin > 0 && <small>Both with {units.duration(margin)} to spare.</small>}
      {(instance.general || release !== undefined) && (
        <small>An earlier date may work too, by moving other jobs.</small>
      )}
      <Problem of={quote} />
    </div>
  );
}
