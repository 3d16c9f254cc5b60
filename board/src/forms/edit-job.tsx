/** Changing a job's length or routing, its date, weight or release. */

import type { VNode } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { type Change, changeBy, keyOf } from "../daemon/change";
import { api } from "../daemon/link";
import { isPlant, nounOf, type Row } from "../daemon/plan";
import type { Step } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useLatest } from "../views/hooks";
import { useKept } from "../views/kept";
import { plain, someOf } from "../words/text";
import type { Entered, Units } from "../words/units";
import { Confirm } from "./confirm";
import type { FormProps } from "./confirmation";
import { attempt, DurationField, isFilled, NO_TIME } from "./fields";
import { DueField, readStart, readWeight, type WeightAndRelease, WeightAndReleaseFields } from "./job-fields";
import { Routing } from "./routing";
import { mergeRouting, type StepFields, toStepFields } from "./routing-draft";

interface Fields extends WeightAndRelease {
  takes: string;
  due: Entered;
  /** Only the steps that are not done. */
  steps: StepFields[];
}

interface Props extends FormProps {
  row: Row;
  /** A due date to begin with, in place of the job's own. */
  offered: number | undefined;
  onDone(): void;
}

/** The form keeps only what was edited. All else follows the job, so that a colleague's change is not undone. */
export function EditJob({ row, offered, onDone, ...props }: Props): VNode {
  const { instance, units } = props;
  const [edits, setEdits] = useKept<Partial<Fields>>(`change of ${row.id}`, {});
  const edit = (parts: Partial<Fields>): void => setEdits({ ...edits, ...parts });
  useLayoutEffect(() => {
    if (offered !== undefined) edit({ due: units.enter(offered) });
  }, [offered]);

  const ask = async (): Promise<Step[] | undefined> =>
    (await api.value.getJob({ instance: instance.name, jobId: row.id }, PROMPTLY)).job?.job?.steps;
  const answer = useAnswer(isPlant(instance) ? ask : undefined, row.id, instance);
  const steps = useLatest(answer.value) ?? [];
  const before = toFields(row, steps, units);
  const fields = { ...before, ...edits };
  const isEdited = (field: keyof Fields): boolean => keyOf(before[field]) !== keyOf(fields[field]);

  // Only edited fields are sent. A field holds no seconds, and sending a due date makes the job forget its first one.
  const read = (): Change => {
    if (!isFilled(fields.due)) throw new RangeError("give a due date");
    if (!fields.takes.trim()) throw new RangeError("say how long it takes");
    const update = {
      id: row.id,
      processingTime: isEdited("takes") ? BigInt(units.readDuration(fields.takes)) : undefined,
      due: isEdited("due") ? BigInt(units.readTime(fields.due)) : undefined,
      weight: isEdited("weight") ? readWeight(fields.weight || "1") : undefined,
      release: isEdited("release") && isFilled(fields.release) ? readStart(fields.release, units) : undefined,
      clearRelease: isEdited("release") && !isFilled(fields.release),
      steps: isEdited("steps") ? mergeRouting(fields.steps, steps, units) : [],
    };
    const dropped = before.steps.filter(({ id }) => !fields.steps.some((step) => step.id === id)).map(({ id }) => id);
    const losses = [
      isEdited("due") && dateLoss(row, units),
      dropped.length > 0 && `This removes step ${someOf(dropped)} of ${plain(row.id)}.`,
    ];
    return changeBy(api.value.updateJob, { instance: instance.name, update }, losses.filter(Boolean).join(" "));
  };
  const hasEdits = keyOf(fields) !== keyOf(before);
  const finish = (): void => {
    setEdits({});
    onDone();
  };
  return (
    <>
      {isPlant(instance) ? (
        <Routing instance={instance} units={units} value={fields.steps} onChange={(it) => edit({ steps: it })} />
      ) : (
        <DurationField name="Takes" units={units} value={fields.takes} onChange={(takes) => edit({ takes })} />
      )}
      <DueField units={units} value={fields.due} onChange={(due) => edit({ due })} />
      <WeightAndReleaseFields units={units} value={fields} onChange={edit} />
      {hasEdits && (
        <button type="button" class="add" onClick={() => setEdits({})}>
          Discard changes
        </button>
      )}
      <Confirm {...props} label={`Save ${nounOf(instance)}`} change={hasEdits ? attempt(read) : {}} onDone={finish} />
    </>
  );
}

function dateLoss({ id, due, firstDue, mandatory }: Row, units: Units): string | undefined {
  if (firstDue !== undefined) {
    return `${plain(id)} loses its first date, ${units.deadline(firstDue)}, and will no longer count as late by it.`;
  }
  return mandatory ? `This replaces the date that was promised for ${plain(id)}, ${units.deadline(due)}.` : undefined;
}

/** Midnight is a date alone: the day that it ends for a due date, and the day that it begins for a release. */
function toFields({ takes, due, weight, release }: Row, steps: Step[], units: Units): Fields {
  const end = units.enter(due);
  const start = release === undefined ? NO_TIME : units.enter(release);
  return {
    takes: units.duration(takes),
    due: end.time === "00:00" ? { date: units.enter(due - 60).date, time: "" } : end,
    weight: String(weight),
    release: start.time === "00:00" ? { ...start, time: "" } : start,
    steps: steps.filter(({ progress }) => progress?.finished === undefined).map((step) => toStepFields(step, units)),
  };
}
