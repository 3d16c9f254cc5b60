/** Trying a new order: the dates that could be offered, whom it would displace, and adding it. */

import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { type Change, changeBy } from "../daemon/change";
import { api } from "../daemon/link";
import { isPlant, type Plan } from "../daemon/plan";
import { useKept } from "../views/kept";
import { Problem, Said } from "../views/parts";
import { forecast } from "../words/decisions";
import { plain } from "../words/text";
import type { Entered } from "../words/units";
import { Changed } from "./confirm";
import { type FormProps, useConfirmation } from "./confirmation";
import { attempt, DurationField, Fold, isFilled, NO_TIME, readField, TextField } from "./fields";
import {
  DueField,
  NO_WEIGHT_OR_RELEASE,
  readStart,
  readWeight,
  type WeightAndRelease,
  WeightAndReleaseFields,
} from "./job-fields";
import { Quote, type Work } from "./quote";
import { CopyRouting, Routing } from "./routing";
import { BLANK_STEP, readRouting, type StepFields } from "./routing-draft";

interface Fields extends WeightAndRelease {
  id: string;
  takes: string;
  steps: StepFields[];
  due: Entered;
  labels: Record<string, string>;
}

const BLANK: Fields = { ...NO_WEIGHT_OR_RELEASE, id: "", takes: "", steps: [BLANK_STEP], due: NO_TIME, labels: {} };

export function Order({ plan, ...props }: FormProps & { plan: Plan }): VNode {
  const { instance, units } = props;
  const [fields, setFields] = useKept("new order", BLANK);
  const edit = (parts: Partial<Fields>): void => setFields({ ...fields, ...parts });
  const inPlant = isPlant(instance);
  const top = useRef<HTMLDivElement>(null);
  const focusFirstField = (): void => top.current?.querySelector("input")?.focus();
  useEffect(focusFirstField, []);

  const readWork = (): Work => ({
    processingTime: inPlant ? undefined : BigInt(units.readDuration(fields.takes)),
    steps: inPlant ? readRouting(fields.steps, units) : [],
    release: isFilled(fields.release) ? readStart(fields.release, units) : undefined,
  });
  const typedLengths = inPlant ? fields.steps.map(({ takes }) => takes).join("") : fields.takes;
  const work = readField(typedLengths, readWork);
  const adding = (mandatory: boolean): Change => {
    const labels = Object.entries(fields.labels).filter(([, text]) => text.trim());
    const job = {
      ...readWork(),
      id: fields.id.trim(),
      due: BigInt(units.readTime(fields.due)),
      weight: fields.weight.trim() ? readWeight(fields.weight) : undefined,
      labels: Object.fromEntries(labels),
      mandatory,
    };
    return changeBy(api.value.addJob, { instance: instance.name, job });
  };
  const idName = inPlant ? "Order number" : "Job id";
  const hasWorkAndDate = work.value !== undefined && isFilled(fields.due);
  const isComplete = hasWorkAndDate && fields.id.trim() !== "";
  const optional = isComplete ? attempt(() => adding(false)) : {};
  const promised = isComplete ? attempt(() => adding(true)) : {};
  const clear = (): void => {
    setFields(BLANK);
    focusFirstField();
  };

  const takeDate = (due: Entered): void => {
    edit({ due });
    // After a long routing, the buttons that come next would be out of sight.
    top.current?.parentElement?.querySelector(".choice:last-of-type")?.scrollIntoView({ block: "nearest" });
  };

  return (
    <>
      <div class="pair" ref={top}>
        <TextField name={idName} value={fields.id} onChange={(id) => edit({ id })} />
        {!inPlant && (
          <DurationField name="Takes" units={units} value={fields.takes} onChange={(takes) => edit({ takes })} />
        )}
      </div>
      {inPlant && (
        <>
          <CopyRouting plan={plan} units={units} onCopy={(steps) => edit({ steps })} />
          <Routing instance={instance} units={units} value={fields.steps} onChange={(steps) => edit({ steps })} />
        </>
      )}
      <Fold name="Weight and release" isFilled={fields.weight !== "" || isFilled(fields.release)}>
        <WeightAndReleaseFields units={units} value={fields} onChange={edit} />
      </Fold>
      <Quote instance={instance} units={units} work={work.value} onPick={takeDate} />
      <DueField units={units} value={fields.due} onChange={(due) => edit({ due })} />
      {plan.labelKeys.length > 0 && (
        <div class="fields small">
          {plan.labelKeys.map((key) => (
            <TextField
              key={key}
              name={plain(key)}
              value={Object.hasOwn(fields.labels, key) ? (fields.labels[key] ?? "") : ""}
              onChange={(text) => edit({ labels: { ...fields.labels, [key]: text } })}
            />
          ))}
        </div>
      )}
      <Problem of={{ problem: work.problem ?? optional.problem }} />
      {hasWorkAndDate && !isComplete && <small class="warning">To add it, fill in “{idName}”.</small>}
      <AddButton {...props} name="Add" hint="A later order may displace it." change={optional.value} onDone={clear} />
      <AddButton
        {...props}
        name="Promise"
        hint="No later order can displace it."
        change={promised.value}
        onDone={clear}
      />
      {fields !== BLANK && (
        <button type="button" class="add" onClick={clear}>
          Clear the form
        </button>
      )}
    </>
  );
}

interface AddButtonProps extends FormProps {
  name: string;
  hint: string;
  change: Change | undefined;
  onDone(): void;
}

/** One way to add the order, with what it would do. */
function AddButton({ name, hint, change, onDone, ...props }: AddButtonProps): VNode {
  const confirmation = useConfirmation(props, change);
  const { trial, problem } = confirmation;
  const add = async (): Promise<void> => {
    if (await confirmation.confirm()) onDone();
  };
  return (
    <section class="choice" aria-label={name}>
      <Changed acknowledgement={confirmation} />
      <button
        type="button"
        class="primary"
        disabled={!confirmation.isReady}
        aria-busy={props.action.busy}
        onClick={add}
      >
        {name}
      </button>
      <p aria-live="polite">
        {trial && <Said sentence={forecast(trial.event, trial.before, props.units)} />}
        {problem && <span class="alarm">{problem}</span>}
        {!trial && !problem && <small>{change ? "Working out the effect…" : hint}</small>}
      </p>
    </section>
  );
}
