/** The steps of a plant's plan, seen from the machines and not from the orders. */

import { type Plan, type Row, rowAt, type StepRow } from "./plan";

/** A step with its order. */
export interface Placed {
  order: Row;
  step: StepRow;
}

/** Identifies a step among those of all orders. */
export function keyOfStep({ order, step }: Placed): string {
  return JSON.stringify([order.id, step.id]);
}

export function openSteps({ steps }: Row): StepRow[] {
  return steps.filter(({ state }) => state !== "done");
}

const cache = new WeakMap<Plan, Placed[]>();

/** All steps that are not done, by start. Several views need them, so each plan is gone through once. */
export function placedSteps(plan: Plan): Placed[] {
  const found = cache.get(plan);
  if (found) return found;
  const placed: Placed[] = [];
  for (let at = 0; at < plan.ids.length; at++) {
    const order = rowAt(plan, at);
    for (const step of openSteps(order)) placed.push({ order, step });
  }
  placed.sort((a, b) => a.step.start - b.step.start || a.step.finish - b.step.finish);
  cache.set(plan, placed);
  return placed;
}

export function runningFirst(steps: Placed[]): Placed[] {
  return steps.toSorted((a, b) => Number(b.step.state === "running") - Number(a.step.state === "running"));
}

/** Each machine's steps, in the order in which it does them. */
export function stepsByMachine(plan: Plan): Map<string, Placed[]> {
  const queues = new Map(plan.instance.machines.map(({ name }): [string, Placed[]] => [name, []]));
  for (const placed of placedSteps(plan)) {
    const queue = queues.get(placed.step.machine);
    if (placed.step.state === "running") queue?.unshift(placed);
    else queue?.push(placed);
  }
  return queues;
}
