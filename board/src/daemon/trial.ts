/** Trying a change, and then making exactly what the trial showed. */

import { Code, ConnectError } from "@connectrpc/connect";
import type { Decision, Event, Instance } from "../generated/dueline/v1/scheduler_pb";
import { PROMPTLY } from "./api";
import { type Change, DRY_RUN, keyOf } from "./change";
import { api, write } from "./link";
import { lateCount } from "./plan";

/** The result of a dry run: what a change would do to one revision of an instance. */
export interface Trial {
  change: Change;
  before: Instance;
  event: Event;
}

/** How often to begin again when someone else's write comes between two of our calls. */
export const MOST_ATTEMPTS = 8;

/** Whether the daemon refused a call because the instance is no longer at the expected revision. */
export function isRevisionConflict(error: unknown): boolean {
  return ConnectError.from(error).code === Code.Aborted;
}

/** Makes a dry run of a change. It reads the instance first, because the page's own copy may lag. */
export async function tryOut(change: Change, name: string): Promise<Trial> {
  for (let attempt = 1; ; attempt++) {
    const { instance: before } = await api.value.getInstance({ name }, PROMPTLY);
    if (!before) throw new ConnectError("the answer has no instance", Code.Internal);
    try {
      const { event } = await change.send({ ...DRY_RUN, expectedRevision: before.revision }, before);
      if (!event) throw new ConnectError("the answer has no event", Code.Internal);
      return { change, before, event };
    } catch (error) {
      if (!isRevisionConflict(error) || attempt === MOST_ATTEMPTS) throw error;
    }
  }
}

/**
 * Sums up what a user agrees to by confirming a trial. Two trials with the same fingerprint have the same effect.
 * Planned times are left out, because they slide with the clock.
 */
export function fingerprintOf({ change, before, event }: Trial): string {
  const essentials = ({ job, state, previousState }: Decision): unknown => [
    [job?.id, job?.due, job?.originalDue, job?.mandatory],
    [previousState, state],
    job?.steps.map(({ progress }) => progress?.pinnedTo),
  ];
  const { decisions, totals, brokenPromises, lateRunningJobs } = event;
  return keyOf([
    lateCount(before),
    decisions.map(essentials),
    totals,
    brokenPromises,
    lateRunningJobs,
    change.loss?.(before),
  ]);
}

/** Either the change was made, or it would now do something else, and `trial` says what. */
interface Confirmed {
  isMade: boolean;
  trial: Trial;
}

/**
 * Makes a change only if it still does what the user was shown. The write expects the trial's revision. If another
 * write came between, this tries the change again, and goes on only if the new trial has the same fingerprint.
 */
export async function makeAsShown(shown: Trial): Promise<Confirmed> {
  const { name, uid, followClock } = shown.before;
  // A clock that runs by itself changes the plan without a new revision.
  let trial = followClock ? await tryOut(shown.change, name) : shown;
  for (let attempt = 1; fingerprintOf(trial) === fingerprintOf(shown); attempt++) {
    const { change, before } = trial;
    try {
      const answer = await write(uid, (options) =>
        change.send({ ...options, expectedRevision: before.revision }, before),
      );
      return { isMade: true, trial: { ...trial, event: answer.event ?? trial.event } };
    } catch (error) {
      if (!isRevisionConflict(error) || attempt === MOST_ATTEMPTS) throw error;
    }
    trial = await tryOut(change, name);
  }
  return { isMade: false, trial };
}
