/** What the views show, kept up to date for as long as they are on the page. */

import { Code, ConnectError } from "@connectrpc/connect";
import { useEffect, useState } from "preact/hooks";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { PROMPTLY, pause } from "./api";
import type { Assignment, Cursor, FeedEntry, Update, WorkerMessage } from "./follower";
import { api, stayConnected, token } from "./link";
import { unpackSteps } from "./packing";
import type { Plan } from "./plan";

const FEED_LENGTH = 200;
const POLL_MS = 1000;

export interface Listing {
  instances: Instance[];
  more: boolean;
}

/** The first `most` instances. Polling them takes one connection, where watches would take one each. */
export function useListing(most: number): Listing | undefined {
  const [listing, setListing] = useState<Listing>();
  useEffect(
    () =>
      stayConnected(async (signal, alive) => {
        while (!signal.aborted) {
          setListing(await list(most, signal));
          alive();
          await pause(POLL_MS, signal);
        }
      }),
    [most],
  );
  return listing;
}

async function list(most: number, signal: AbortSignal): Promise<Listing> {
  const instances: Instance[] = [];
  let pageToken = "";
  do {
    const request = { pageSize: most - instances.length, pageToken };
    const page = await api.peek().listInstances(request, { ...PROMPTLY, signal });
    instances.push(...page.instances);
    pageToken = page.nextPageToken;
  } while (pageToken && instances.length < most);
  return { instances, more: pageToken !== "" };
}

export interface Followed {
  plan: Plan;
  /** Newest first. */
  feed: FeedEntry[];
}

/** An instance's plan and its latest decisions. */
export function useFollowed(name: string): Followed | undefined {
  const [followed, setFollowed] = useState<Followed>();
  useEffect(() => {
    let cursor: Cursor | undefined;
    return stayConnected((signal, alive) =>
      follow({ name, token: token.peek(), cursor, feedLength: FEED_LENGTH }, signal, (update) => {
        cursor = update.cursor;
        const news = update.entries.reverse();
        setFollowed((before) => {
          const earlier = update.continues && before ? before.feed : [];
          return { plan: update.plan, feed: news.concat(earlier).slice(0, FEED_LENGTH) };
        });
        alive();
      }).catch((error: ConnectError) => {
        if (error.code === Code.NotFound) setFollowed(undefined);
        throw error;
      }),
    );
  }, [name]);
  return followed;
}

/** Each call of `readPlanOnce` waits for the one before it, so that only one of their workers runs at a time. */
let lastRead: Promise<unknown> = Promise.resolve();

/** An instance's plan as it is now, without following it. */
export function readPlanOnce({ name, uid, revision }: Instance): Promise<Plan> {
  const read = (): Promise<Plan> =>
    new Promise((resolve, reject) => {
      const stop = new AbortController();
      const assignment = { name, token: token.peek(), cursor: { uid, revision, settings: {} }, feedLength: 1 };
      const takeFirst = ({ plan }: Update): void => {
        stop.abort();
        resolve(plan);
      };
      follow(assignment, stop.signal, takeFirst).catch(reject);
    });
  const thisRead = lastRead.then(read, read);
  lastRead = thisRead;
  return thisRead;
}

/** Runs one worker. Ending it closes its stream. */
function follow(assignment: Assignment, signal: AbortSignal, take: (update: Update) => void): Promise<void> {
  const worker = new Worker("follower.js", { type: "module" });
  return new Promise<void>((resolve, reject) => {
    signal.onabort = () => resolve();
    worker.onerror = () => reject(new ConnectError("the worker did not load", Code.Unknown));
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => {
      if ("plan" in data) take({ ...data, plan: { ...data.plan, steps: unpackSteps(data.steps) } });
      else reject(new ConnectError(data.problem, data.code));
    };
    worker.postMessage(assignment);
  }).finally(() => worker.terminate());
}
