/** Events in a planner's words: "3 is on time; displaces 2". */

import { Cause, type Decision, type Event, type Job, JobState, type Setup } from "../generated/dueline/v1/scheduler_pb";
import { type Clause, decided, effects, hasNewDate, namedDecision, type Sentence } from "./effects";
import { outages, stoppedUntil } from "./machines";
import { counted, plain, someOf } from "./text";
import type { Units } from "./units";

const { UNSPECIFIED: NEW, ACCEPTED, REJECTED, REMOVED, RUNNING, DONE } = JobState;

export function sentence(event: Event, units: Units): Sentence {
  return [headline(event, units), ...effects(event)];
}

function headline(event: Event, units: Units): Clause {
  const named = namedDecision(event);
  if (named) return verdict(named, event, units);
  return event.cause === Cause.JOBS_RESCHEDULED ? newDates(event, units) : { text: occasion(event, units) };
}

/** What a trial of a new order found. */
export function forecast(event: Event): Sentence {
  const moves = effects(event);
  if (namedDecision(event)?.state !== ACCEPTED) return [{ text: "Would be late", tone: "warning" }, ...moves];
  const harmless = !moves.some((clause) => clause.tone === "warning");
  return [{ text: "Would be on time", tone: "good" }, ...(harmless ? [{ text: "displaces no job" }] : []), ...moves];
}

/** What a trial of any other change found. */
export function preview(event: Event, units: Units): Sentence {
  const [named, moves] = [namedDecision(event), effects(event)];
  const own: Sentence = [];
  if (named?.state === ACCEPTED || named?.state === REJECTED) {
    const left =
      event.cause === Cause.JOB_PAUSED ? `, with ${units.duration(Number(named.job?.processingTime))} left` : "";
    const [text, tone] = named.state === ACCEPTED ? (["on time", "good"] as const) : (["late", "warning"] as const);
    own.push({ text: `this job would be ${text}${left}`, tone });
  }
  return [
    ...own,
    ...(moves.length > 0 ? moves : [{ text: named ? "no other job is affected" : "no job changes state" }]),
  ];
}

/** Whether an event has anything to tell. Most moves of the clock do not. */
export function isNews({ cause, decisions, brokenPromises, plan }: Event): boolean {
  return cause !== Cause.CLOCK_ADVANCED || decisions.length > 0 || brokenPromises.length > 0 || !!plan?.movedCount;
}

/** The jobs that a rescheduling promised. A very large answer holds only the first of `total`. */
export function rescheduled(event: Event): { jobs: Job[]; total: number } {
  const { first, total } = decided(event, hasNewDate);
  return { jobs: first.flatMap(({ job }) => job ?? []), total };
}

/** More dates than this would make a line of the feed hard to read. */
const MOST_DATED = 3;

function newDates(event: Event, units: Units): Clause {
  const { jobs, total } = rescheduled(event);
  if (total === 0) return { text: "No job needed a new date" };
  const names = jobs.map(({ id, due }) => (total <= MOST_DATED ? `${id} (${units.deadline(Number(due))})` : id));
  return { text: `${total === 1 ? "New date" : "New dates"} for ${someOf(names, total)}` };
}

function occasion({ cause, clock, calendar, setup }: Event, units: Units): string {
  const stop = stoppedUntil(calendar, clock);
  if (stop !== undefined) return `Calendar set, with the work centre down until ${units.deadline(stop)}`;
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
  if (state === REMOVED) return { text: `${id} removed` };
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
    return { text: job?.mandatory ? `${id} ${updated && "updated and "}promised` : `${id} ${updated || "is "}on time` };
  }
  return { text: `${id} ${updated || "is "}late`, tone: job?.mandatory ? "alarm" : "warning" };
}
