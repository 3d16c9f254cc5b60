/** An order's steps while they are being typed, and the routing that they come to. */

import type { Step } from "../generated/dueline/v1/scheduler_pb";
import type { Units } from "../words/units";

export interface StepFields {
  /** Empty for a step that is typed anew. */
  id: string;
  centre: string;
  takes: string;
  /** What `takes` held when the step was read from an order. */
  tookAtFirst?: string;
  wait: string;
  family: string;
  machines: string[];
  labels: Record<string, string>;
}

export type NewStep = Omit<Step, "$typeName" | "progress">;

export const BLANK_STEP: StepFields = { id: "", centre: "", takes: "", wait: "", family: "", machines: [], labels: {} };

export function toStepFields(
  { id, workCentre, processingTime, wait, family, machines, labels }: Step,
  units: Units,
): StepFields {
  const takes = units.duration(Number(processingTime));
  const waitText = wait > 0n ? units.elapsed(Number(wait)) : "";
  return { id, centre: workCentre, takes, tookAtFirst: takes, wait: waitText, family, machines, labels };
}

/** Copies a step for a new order. A step that was paused gets its whole length, and not only what is left. */
export function copyOf(step: Step, units: Units): StepFields {
  return toStepFields({ ...step, processingTime: step.progress?.originalProcessingTime ?? step.processingTime }, units);
}

/** New steps are numbered 10, 20 and so on, past the ids that are `taken`. */
export function readRouting(steps: StepFields[], units: Units, taken: string[] = []): NewStep[] {
  if (steps.length === 0) throw new RangeError("give the order at least one step");
  const numbers = [...taken, ...steps.map(({ id }) => id)].map(Number).filter(Number.isSafeInteger);
  let last = Math.max(0, ...numbers);
  return steps.map(({ id, centre, takes, wait, family, machines, labels }, at) => {
    if (!centre || !takes.trim()) throw new RangeError(`give step ${at + 1} a work centre and a length`);
    if (!id) last += 10;
    return {
      id: id || String(last),
      workCentre: centre,
      processingTime: BigInt(units.readDuration(takes)),
      wait: BigInt(units.readElapsed(wait.trim() || "0")),
      family: family.trim(),
      machines,
      labels,
    };
  });
}

/** Reads the edited steps of an existing order. A length that was not edited stays as the floor last reported it. */
export function mergeRouting(steps: StepFields[], current: Step[], units: Units): NewStep[] {
  const takenIds = current.map(({ id }) => id);
  return readRouting(steps, units, takenIds).map((step, at) => {
    const isUntouched = steps[at]?.takes === steps[at]?.tookAtFirst;
    const now = current.find(({ id }) => id === step.id);
    return isUntouched && now ? { ...step, processingTime: now.processingTime } : step;
  });
}
