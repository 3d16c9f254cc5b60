/** Where an order of a plant is now, and what a step is waiting for. */

import type { Row, StepRow } from "../daemon/plan";
import { plain } from "./text";
import type { Units } from "./units";

/** The step that runs, or else the first that is not done. */
function currentStep({ steps }: Row): StepRow | undefined {
  return steps.find(({ state }) => state === "running") ?? steps.find(({ state }) => state !== "done");
}

/** Its machine, or at an unlimited centre that centre. */
export function placeOf({ machine, centre }: StepRow): string {
  return plain(machine || centre);
}

/** For a table: `running on Saw`. */
export function whereabouts(order: Row): string {
  const step = currentStep(order);
  if (!step) return "";
  if (step.state === "running") return `running ${step.machine ? "on" : "at"} ${placeOf(step)}`;
  if (step.isPaused) return `paused ${step.machine ? "on" : "at"} ${placeOf(step)}`;
  return `${step.state === "ready" ? "queued at" : "not ready for"} ${plain(step.centre)}`;
}

/** Where the order is and how far it has come: `running on Saw, step 2 of 3`. */
export function progressOf(order: Row): string {
  const step = currentStep(order);
  if (!step || order.steps.length === 1) return whereabouts(order);
  return `${whereabouts(order)}, step ${order.steps.indexOf(step) + 1} of ${order.steps.length}`;
}

/** For the operator of a step that has not started: whether the part is there, or else where it is. */
export function readiness(order: Row, step: StepRow, units: Units): string {
  if (step.isPaused) return "Paused, half made";
  if (step.state === "ready") return "The part is ready";
  const earlier = order.steps.slice(0, order.steps.indexOf(step));
  const open = earlier.filter(({ state }) => state !== "done");
  const times = earlier.map(({ finish, wait }) => finish + wait);
  const readyAt = units.timeToMinute(Math.max(...times));
  const [first] = open;
  if (first) return `Still ${whereabouts({ ...order, steps: open })} (step ${plain(first.id)}); expected ${readyAt}`;
  const last = earlier.at(-1);
  if (last) return `Done at ${plain(last.centre)}, and must wait until ${readyAt}`;
  return order.release === undefined ? "Not ready yet" : `Not released until ${units.time(order.release)}`;
}

/** Where the part goes after this step. */
export function nextDestination({ steps }: Row, step: StepRow): string {
  const next = steps.slice(steps.indexOf(step) + 1).find(({ state }) => state !== "done");
  if (next?.centre === step.centre) return `step ${plain(next.id)} follows here`;
  return next ? `then to ${plain(next.centre)}` : "its last step";
}
