/** Events in a planner's words: "3 accepted; displaces 2". */

import { Cause, type Decision, type Event, type Job, JobState, type Setup } from "../generated/dueline/v1/scheduler_pb";
import { outages } from "./machines";
import { counted, plain, someOf } from "./text";
import type { Units } from "./units";

export interface Clause {
  text: string;
  tone?: "good" | "warning" | "alarm";
}

export type Sentence = Clause[];

const { UNSPECIFIED: NEW, ACCEPTED, REJECTED, REMOVED, RUNNING, DONE } = JobState;

const NAMES_A_JOB = [
  Cause.JOB_ADDED,
  Cause.JOB_UPDATED,
  Cause.JOB_REMOVED,
  Cause.JOB_STARTED,
  Cause.JOB_PAUSED,
  Cause.JOB_COMPLETED,
];

type Effect = [
  verb: string,
  applies: (from: JobState, to: JobState, mandatory: boolean) => boolean,
  tone?: Clause["tone"],
];

/** What a write does by itself. */
const EDITS: Effect[] = [
  ["accepts", (from, to) => from === NEW && to === ACCEPTED],
  ["plans late", (from, to) => from === NEW && to === REJECTED, "warning"],
  ["updates", (from, to) => from === to],
  ["cancels", (_, to) => to === REMOVED],
  ["pauses", (from, to) => from === RUNNING && (to === ACCEPTED || to === REJECTED)],
];

/** What that does to other jobs. Broken promises are not among these, since the event lists them. */
const CONSEQUENCES: Effect[] = [
  ["displaces", (from, to, mandatory) => from === ACCEPTED && to === REJECTED && !mandatory, "warning"],
  ["now keeps the promise for", (from, to, mandatory) => from === REJECTED && to === ACCEPTED && mandatory, "good"],
  ["wins back", (from, to, mandatory) => from === REJECTED && to === ACCEPTED && !mandatory, "good"],
];

export function sentence(event: Event, units: Units): Sentence {
  const [named, ...others] = event.decisions;
  if (named && NAMES_A_JOB.includes(event.cause)) return [verdict(named, event, units), ...effects(event, others)];
  if (event.cause === Cause.JOBS_RESCHEDULED) {
    return [
      newDates(event, units),
      ...effects(
        event,
        event.decisions.filter((it) => !hasNewDate(it)),
      ),
    ];
  }
  return [{ text: occasion(event, units) }, ...effects(event, event.decisions)];
}

/** What a trial of a new order found. */
export function forecast(event: Event): Sentence {
  const [named, ...others] = event.decisions;
  const moves = effects(event, others);
  if (named?.state !== ACCEPTED) return [{ text: "Would be late", tone: "warning" }, ...moves];
  const harmless = !moves.some((clause) => clause.tone === "warning");
  return [{ text: "Would be on time", tone: "good" }, ...(harmless ? [{ text: "displaces no job" }] : []), ...moves];
}

/** Whether an event has anything to tell. Most moves of the clock do not. */
export function isNews({ cause, decisions, brokenPromises, plan }: Event): boolean {
  return cause !== Cause.CLOCK_ADVANCED || decisions.length > 0 || brokenPromises.length > 0 || !!plan?.movedCount;
}

function hasNewDate({ state, job }: Decision): boolean {
  return state === ACCEPTED && job?.mandatory === true;
}

/** The jobs that a rescheduling promised. A very large answer holds only the first of `total`. */
export function rescheduled({ decisions, totals }: Event): { jobs: Job[]; total: number } {
  const jobs = decisions.filter(hasNewDate).flatMap(({ job }) => job ?? []);
  const all = totals?.decisions.find(({ state, mandatory }) => state === ACCEPTED && mandatory);
  return { jobs, total: Number(all?.count ?? jobs.length) };
}

/** More dates than this would make a line of the feed hard to read. */
const MOST_DATED = 3;

function newDates(event: Event, units: Units): Clause {
  const { jobs, total } = rescheduled(event);
  if (total === 0) return { text: "No job needed a new date" };
  const names = jobs.map(({ id, due }) => (total <= MOST_DATED ? `${id} (${units.deadline(Number(due))})` : id));
  return { text: `${total === 1 ? "New date" : "New dates"} for ${someOf(names, total)}` };
}

function effects({ brokenPromises, plan }: Event, decisions: Decision[]): Sentence {
  const clause = ([verb, applies, tone]: Effect): Sentence => {
    const affected = decisions.filter((it) => applies(it.previousState, it.state, it.job?.mandatory ?? false));
    return affected.length > 0 ? [{ text: `${verb} ${someOf(affected.map((it) => it.job?.id ?? ""))}`, tone }] : [];
  };
  const clauses = EDITS.flatMap(clause);
  if (brokenPromises.length > 0)
    clauses.push({ text: `breaks the promise for ${someOf(brokenPromises)}`, tone: "alarm" });
  clauses.push(...CONSEQUENCES.flatMap(clause));
  if (plan?.movedCount) clauses.push({ text: `moves ${counted(plan.movedCount, "other job")}` });
  return clauses;
}

function occasion({ cause, clock, calendar, setup }: Event, units: Units): string {
  const stop = calendar?.downtime.find(({ start, end }) => start <= clock && clock < end);
  if (stop) return `Calendar set, with the work centre down until ${units.deadline(Number(stop.end))}`;
  if (cause === Cause.CALENDAR_SET) return "Calendar set";
  if (cause === Cause.CLOCK_ADVANCED) return "The clock moved";
  if (cause === Cause.INSTANCE_UPDATED && setup) return newSetup(setup, clock, units);
  return cause === Cause.INSTANCE_CREATED ? "Created" : "Jobs edited";
}

function newSetup({ machines, rescheduling }: Setup, clock: bigint, units: Units): string {
  const rule = rescheduling && `new dates for jobs over ${units.elapsed(Number(rescheduling.after))} overdue`;
  const parts = [`Set to ${counted(machines.length, "machine")}`, outages(machines, clock, units), rule];
  return parts.filter(Boolean).join(", ");
}

/** What became of the job that a write names. */
function verdict({ job, state, previousState }: Decision, event: Event, units: Units): Clause {
  const [id, time] = [plain(job?.id ?? ""), Number(event.time ?? event.clock)];
  // The feed shows the clock beside each sentence, so only a report of an earlier time names it.
  const at = time < event.clock ? ` at ${units.time(time)}` : "";
  if (state === REMOVED) return { text: `${id} cancelled` };
  if (state === RUNNING && previousState === RUNNING) return { text: `${id} updated, still running` };
  if (state === RUNNING) return { text: `${id} started${at}${event.machine && ` on machine ${plain(event.machine)}`}` };
  if (state === DONE) {
    const lateness = time - Number(job?.originalDue ?? job?.due);
    if (lateness <= 0) return { text: `${id} done${at}, on time` };
    const kept = time <= Number(job?.due) ? ", but by its new date" : "";
    return { text: `${id} done${at}, ${units.elapsed(lateness)} late${kept}`, tone: "warning" };
  }
  if (event.cause === Cause.JOB_PAUSED) {
    const paused = `${id} paused${at} with ${units.duration(Number(job?.processingTime))} left`;
    return state === ACCEPTED ? { text: paused } : { text: `${paused}, and late`, tone: "warning" };
  }
  const updated = previousState === NEW ? "" : previousState === state ? "updated, still " : "updated, now ";
  if (state === ACCEPTED) {
    return { text: job?.mandatory ? `${id} ${updated && "updated and "}promised` : `${id} ${updated}accepted` };
  }
  return { text: `${id} ${updated || "added, but "}late`, tone: job?.mandatory ? "alarm" : "warning" };
}
