/** Works out a machine's new list of pins after a drag or a button. The daemon checks that the list can be run. */

import type { Placed } from "../daemon/steps";

export interface StepRef {
  jobId: string;
  step: string;
}

/** What a machine is to do next, in order. */
export interface PinDraft {
  machine: string;
  steps: StepRef[];
}

export function toRef({ order, step }: Placed): StepRef {
  return { jobId: order.id, step: step.id };
}

export function isSame(one: StepRef, other: StepRef): boolean {
  return one.jobId === other.jobId && one.step === other.step;
}

/** The pins of a machine, in order. `steps` must be sorted by start. */
export function pinsOf(steps: Placed[], machine: string): StepRef[] {
  return steps.filter(({ step }) => step.isPinned && step.machine === machine).map(toRef);
}

/** Whether a step has yet to get a machine's time. One at an unlimited centre, or of no length, needs none. */
export function waitsForMachine({ state, machine, takes }: Placed["step"]): boolean {
  return (state === "waiting" || state === "ready") && machine !== "" && takes > 0;
}

/** A step can be pinned to a machine that may do it, if no earlier step of its order waits unpinned for a machine. */
export function canPin({ order, step }: Placed, machine: string): boolean {
  const earlier = order.steps.slice(0, order.steps.indexOf(step));
  const mayUse = step.isPaused
    ? step.machine === machine
    : step.eligible.length === 0 || step.eligible.includes(machine);
  return waitsForMachine(step) && mayUse && earlier.every((it) => it.isPinned || !waitsForMachine(it));
}

/** The machine's pins, with this step last unless it is among them. */
export function withPin(steps: Placed[], added: Placed, machine: string): PinDraft {
  const pins = pinsOf(steps, machine);
  if (!added.step.isPinned) pins.push(toRef(added));
  return { machine, steps: pins };
}

/** Puts a step where it was dropped. Pins go first on a machine, so the steps that stay ahead of it are pinned too. */
export function pinnedAt(steps: Placed[], moved: Placed, machine: string, time: number): PinDraft {
  const others = steps.filter((it) => it.step.machine === machine && !isSame(toRef(it), toRef(moved)));
  const isAhead = ({ step }: Placed): boolean => (step.start + step.finish) / 2 < time;
  const ahead = others.filter((it) => isAhead(it) && (it.step.isPinned || canPin(it, machine)));
  const behind = others.filter((it) => !isAhead(it) && it.step.isPinned);
  return { machine, steps: [...ahead, moved, ...behind].map(toRef) };
}
