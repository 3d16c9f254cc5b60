/** Events in a planner's words: "3 accepted; displaces 2". */

import { Cause, type Decision, type Event, JobState } from "../generated/dueline/v1/scheduler_pb";
import { plain, someOf } from "./text";
import type { Units } from "./units";

export interface Clause {
  text: string;
  tone?: "good" | "warning" | "alarm";
}

export type Sentence = Clause[];

const { UNSPECIFIED: NEW, ACCEPTED, REJECTED, REMOVED, RUNNING, DONE } = JobState;

const NAMES_A_JOB = [Cause.JOB_ADDED, Cause.JOB_UPDATED, Cause.JOB_REMOVED, Cause.JOB_STARTED, Cause.JOB_COMPLETED];

type Test = (decision: Decision) => boolean;

function moved(from: JobState, to: JobState, mandatory: boolean): Test {
  return (it) => it.previousState === from && it.state === to && it.job?.mandatory === mandatory;
}

const EFFECTS: [verb: string, applies: Test, tone?: Clause["tone"]][] = [
  ["accepts", (it) => it.previousState === NEW && it.state === ACCEPTED],
  ["plans late", (it) => it.previousState === NEW && it.state === REJECTED, "warning"],
  ["updates", (it) => it.previousState === it.state],
  ["cancels", (it) => it.state === REMOVED],
  ["breaks the promise for", moved(ACCEPTED, REJECTED, true), "alarm"],
  ["displaces", moved(ACCEPTED, REJECTED, false), "warning"],
  ["now keeps the promise for", moved(REJECTED, ACCEPTED, true), "good"],
  ["wins back", moved(REJECTED, ACCEPTED, false), "good"],
];

export function sentence(event: Event, units: Units): Sentence {
  const [named] = event.decisions;
  if (named && NAMES_A_JOB.includes(event.cause)) {
    return [verdict(named, event, units), ...effects(event.decisions.slice(1))];
  }
  return [{ text: occasion(event, units) }, ...effects(event.decisions)];
}

/** What a trial of a new order found. */
export function forecast({ decisions: [named, ...others] }: Event): Sentence {
  const moves = effects(others);
  if (named?.state !== ACCEPTED) return [{ text: "Would be late", tone: "warning" }, ...moves];
  const harmless = !moves.some((clause) => clause.tone === "warning");
  return [{ text: "Would be on time", tone: "good" }, ...(harmless ? [{ text: "displaces no job" }] : []), ...moves];
}

function effects(decisions: Decision[]): Sentence {
  return EFFECTS.flatMap(([verb, applies, tone]) => {
    const ids = decisions.filter(applies).map((decision) => decision.job?.id ?? "");
    return ids.length > 0 ? [{ text: `${verb} ${someOf(ids)}`, tone }] : [];
  });
}

function occasion({ cause, clock, calendar }: Event, units: Units): string {
  const stop = calendar?.downtime.find(({ start, end }) => start <= clock && clock < end);
  if (stop) return `Calendar set, with the machine down until ${units.deadline(Number(stop.end))}`;
  if (cause === Cause.CALENDAR_SET) return "Calendar set";
  if (cause === Cause.CLOCK_ADVANCED) return "The clock moved";
  return cause === Cause.INSTANCE_CREATED ? "Created" : "Jobs edited";
}

/** What became of the job that a write names. */
function verdict({ job, state, previousState }: Decision, event: Event, units: Units): Clause {
  const time = Number(event.time ?? event.clock);
  const [id, lateness] = [plain(job?.id ?? ""), time - Number(job?.due)];
  // The feed shows the clock beside each sentence, so only a report of an earlier time names it.
  const at = time < event.clock ? ` at ${units.time(time)}` : "";
  if (state === REMOVED) return { text: `${id} cancelled` };
  if (state === RUNNING) {
    return { text: previousState === RUNNING ? `${id} updated, still running` : `${id} started${at}` };
  }
  if (state === DONE) {
    return lateness > 0
      ? { text: `${id} done${at}, ${units.duration(lateness)} late`, tone: "warning" }
      : { text: `${id} done${at}, on time` };
  }
  const updated = previousState === NEW ? "" : previousState === state ? "updated, still " : "updated, now ";
  if (state === ACCEPTED) {
    return { text: job?.mandatory ? `${id} ${updated && "updated and "}promised` : `${id} ${updated}accepted` };
  }
  return job?.mandatory
    ? { text: `${id} ${updated}a broken promise`, tone: "alarm" }
    : { text: `${id} ${updated || "added, but "}late`, tone: "warning" };
}
