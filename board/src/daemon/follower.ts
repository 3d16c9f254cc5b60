/**
 * A worker that follows one instance, so that decoding a large plan never stalls the page.
 *
 * Events say what was decided but not when each job now runs, and the board knows no scheduling
 * rules. So the watch feeds the list of decisions, and every event has the plan read again, also
 * one without decisions. A burst of writes costs one reading, and the worker rests after each.
 */

import { Code, ConnectError } from "@connectrpc/connect";
import type { Event, Instance, ScheduledJob } from "../generated/dueline/v1/scheduler_pb";
import { isNews, sentence } from "../words/decisions";
import type { Sentence } from "../words/effects";
import { type Settings, settingsAfter, settingsOf } from "../words/settings";
import { type Api, connect, PATIENTLY, PROMPTLY, pause } from "./api";
import { type PackedSteps, packSteps } from "./packing";
import { nounOf, type Plan, type Row, toPlan, toRow, unitsOfPlan } from "./plan";

/** How far a worker has followed an instance. The page hands it to the next worker, which resumes from there. */
export interface Cursor {
  uid: string;
  revision: bigint;
  /** The instance's settings at that revision, as far as the worker knows them. */
  settings: Settings;
}

export interface FeedEntry {
  revision: bigint;
  clock: number;
  author: string;
  sentence: Sentence;
}

/** The page's one message to the worker: which instance to follow, and from where. */
export interface Assignment {
  name: string;
  token: string;
  cursor: Cursor | undefined;
  feedLength: number;
}

export interface Update {
  plan: Plan;
  /** The decisions since the last update, oldest first. */
  entries: FeedEntry[];
  /** Whether they follow on from the earlier ones without a gap. */
  continues: boolean;
  cursor: Cursor;
}

/** The worker's message to the page: an update, with the plan's steps packed separately, or an error. */
export type WorkerMessage = (Update & { steps: PackedSteps }) | { code: Code; problem: string };

/** The daemon sends a heartbeat on an idle watch at least every 10 s, so a longer silence means a lost connection. */
const SILENCE_MS = 15_000;
const MIN_PAUSE_MS = 100;
/** How many revisions the feed looks back, at first and after a long absence. */
const LOOK_BACK = 500n;
const LABEL_SAMPLE = 100;
const MOST_USUAL_LABELS = 4;

/** An event for the feed, with the settings before it, from which its sentence tells what changed. */
interface News {
  event: Event;
  before: Settings;
}

class Follower {
  private readonly api: Api;
  private events: News[] = [];
  private cursor: Cursor = { uid: "", revision: 0n, settings: {} };
  private continues = false;
  private outdated = false;
  private publishing = false;

  constructor(private readonly assignment: Assignment) {
    this.api = connect(assignment.token);
  }

  async run(): Promise<void> {
    const { name, cursor } = this.assignment;
    const { instance } = await this.api.getInstance({ name }, PROMPTLY);
    if (!instance) throw new ConnectError("the answer has no instance", Code.Internal);
    const earliest = instance.revision > LOOK_BACK ? instance.revision - LOOK_BACK : 0n;
    const canResume = cursor !== undefined && cursor.uid === instance.uid && cursor.revision >= earliest;
    const start = canResume ? cursor : { revision: earliest, settings: {} };
    this.continues = canResume;
    try {
      await this.watch(instance, start.revision, start.settings);
    } catch (error) {
      if (ConnectError.from(error).code !== Code.OutOfRange) throw error;
      // That history is gone. Go on from the plan as it is now, and let the feed begin anew.
      this.events = [];
      this.continues = false;
      const current = (await this.api.getInstance({ name }, PROMPTLY)).instance ?? instance;
      await this.watch(current, current.revision, settingsOf(current));
    }
  }

  private async watch(instance: Instance, afterRevision: bigint, known: Settings): Promise<void> {
    const { name, uid, followClock } = instance;
    let settings = known;
    const giveUp = (): void => fail(new ConnectError("silence", Code.DeadlineExceeded));
    let watchdog = setTimeout(giveUp, SILENCE_MS);
    let partial: Event | undefined;
    let first = true;
    for await (const { events, revision } of this.api.watch({ instance: name, afterRevision, instanceUid: uid })) {
      clearTimeout(watchdog);
      watchdog = setTimeout(giveUp, SILENCE_MS);
      for (const piece of events) {
        const event: Event = partial ? joined(partial, piece) : piece;
        if (piece.continued) {
          partial = event;
          continue;
        }
        partial = undefined;
        if (isNews(event)) this.events.push({ event, before: settings });
        settings = event.revision === instance.revision ? settingsOf(instance) : settingsAfter(event, settings);
      }
      this.events = this.events.slice(-this.assignment.feedLength);
      this.cursor = { uid, revision, settings };
      // A plan that follows the clock slides without events, so there a heartbeat also has it read again.
      if (first || followClock || events.length > 0) this.publish().catch(fail);
      first = false;
    }
    throw new ConnectError("the watch ended", Code.Unavailable);
  }

  /** Reads the plan and sends it to the page. Calls that come during a read lead to one more read after it. */
  private async publish(): Promise<void> {
    this.outdated = true;
    if (this.publishing) return;
    this.publishing = true;
    while (this.outdated) {
      const { events, continues, cursor } = this;
      this.events = [];
      this.continues = true;
      this.outdated = false;
      const began = performance.now();
      const plan = await this.readPlan();
      const entries = events.map((news) => toEntry(news, plan));
      const steps = packSteps(plan.steps);
      const message: WorkerMessage = { plan: { ...plan, steps: [] }, steps, entries, continues, cursor };
      postMessage(message, { transfer: [plan.numbers.buffer, steps.numbers.buffer] });
      await pause(Math.max(MIN_PAUSE_MS, (performance.now() - began) / 2));
    }
    this.publishing = false;
  }

  private async readPlan(): Promise<Plan> {
    const rows: Row[] = [];
    let instance: Instance | undefined;
    let labelKeys: string[] | undefined;
    for await (const chunk of this.api.getSchedule({ instance: this.assignment.name }, PATIENTLY)) {
      instance ??= chunk.instance;
      labelKeys ??= usualLabels(chunk.jobs);
      for (const job of chunk.jobs) rows.push(toRow(job));
    }
    if (!instance) throw new ConnectError("the plan has no instance", Code.Internal);
    return toPlan(instance, rows, labelKeys ?? []);
  }
}

/** The labels that most of the first jobs have. */
function usualLabels(jobs: ScheduledJob[]): string[] {
  const sample = jobs.slice(0, LABEL_SAMPLE).map(({ job }) => Object.keys(job?.labels ?? {}));
  const uses = new Map<string, number>();
  for (const key of sample.flat()) uses.set(key, (uses.get(key) ?? 0) + 1);
  const usual = [...uses].filter(([, amount]) => amount >= sample.length / 2).map(([key]) => key);
  return usual.sort().slice(0, MOST_USUAL_LABELS);
}

/** Appends the next piece to an event that the daemon split, because it was too large for one message. */
function joined(event: Event, piece: Event): Event {
  return {
    ...event,
    decisions: event.decisions.concat(piece.decisions),
    brokenPromises: event.brokenPromises.concat(piece.brokenPromises),
    newDates: event.newDates.concat(piece.newDates),
    plan: event.plan ?? piece.plan,
  };
}

function toEntry({ event, before }: News, plan: Plan): FeedEntry {
  const { revision, author } = event;
  const words = sentence(event, unitsOfPlan(plan), before, nounOf(plan.instance));
  return { revision, author, clock: Number(event.clock), sentence: words };
}

/** The page ends this worker on a failure, and starts another. */
function fail(error: unknown): void {
  const { code, rawMessage } = ConnectError.from(error);
  postMessage({ code, problem: rawMessage } satisfies WorkerMessage);
}

addEventListener("message", ({ data }: MessageEvent<Assignment>) => new Follower(data).run().catch(fail));
