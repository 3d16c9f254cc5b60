/** The page's connection to the daemon: the token, staying connected, and writing exactly once. */

import { Code, ConnectError } from "@connectrpc/connect";
import { computed, effect, signal } from "@preact/signals";
import { connect, explain, pause, unanswered } from "./api";
import { withStorage } from "./storage";

export type Link =
  | { state: "connecting" | "live" }
  | { state: "lost"; problem: string; since: number }
  | { state: "locked" | "refused"; problem: string };

const RETRY_MS = 1000;
const WRITE_ATTEMPTS = 4;
const TOKEN_KEY = "dueline.token";

export const link = signal<Link>({ state: "connecting" });

/** Kept in the browser, so that a wall display comes back by itself after a power cut. */
export const token = signal(withStorage((storage) => storage.getItem(TOKEN_KEY)) ?? "");
effect(() => {
  const secret = token.value;
  if (secret) withStorage((storage) => storage.setItem(TOKEN_KEY, secret));
  else withStorage((storage) => storage.removeItem(TOKEN_KEY));
});

/** An empty secret signs out. That shows at once, even if the daemon is not there to say that it needs a token. */
export function signIn(secret: string): void {
  token.value = secret;
  link.value = secret ? { state: "connecting" } : { state: "locked", problem: "" };
}

// All tabs sign in and out together.
addEventListener("storage", ({ key, newValue }) => {
  const concernsToken = key === TOKEN_KEY || key === null;
  if (concernsToken && (newValue ?? "") !== token.peek()) signIn(newValue ?? "");
});

export const api = computed(() => connect(token.value));

const visible = signal(!document.hidden);
document.addEventListener("visibilitychange", () => {
  visible.value = !document.hidden;
});

/** Reads from the daemon until `signal` aborts or something fails, and calls `alive` on each answer. */
export type Reader = (signal: AbortSignal, alive: () => void) => Promise<void>;

/**
 * Keeps `read` going until the returned function is called. It rests while the tab is hidden,
 * since a browser has only six connections to a host for all its tabs.
 */
export function stayConnected(read: Reader): () => void {
  return effect(() => {
    const stop = new AbortController();
    void token.value; // Reading the signal makes the effect run again when the token changes.
    if (visible.value) void retry(read, stop.signal);
    return () => stop.abort();
  });
}

async function retry(read: Reader, signal: AbortSignal): Promise<void> {
  let answered = false;
  const alive = (): void => {
    if (link.peek().state !== "live") link.value = { state: "live" };
    if (!answered) void reloadIfUpgraded();
    answered = true;
  };
  if (link.peek().state !== "lost") link.value = { state: "connecting" };
  while (!signal.aborted) {
    answered = false;
    await read(signal, alive).catch((error: unknown) => {
      if (!signal.aborted) link.value = failed(error, link.peek());
    });
    await pause(RETRY_MS, signal);
  }
}

function failed(error: unknown, before: Link): Link {
  const problem = explain(error);
  if (unanswered(error)) {
    const since = before.state === "lost" ? before.since : Date.now();
    return { state: "lost", problem, since };
  }
  if (ConnectError.from(error).code === Code.Unauthenticated) return { state: "locked", problem };
  return { state: "refused", problem };
}

/** The ETag with which the daemon first served this page. */
let build: string | undefined;
void reloadIfUpgraded();

/** A wall display is never reloaded by hand, so it has to notice a daemon with a newer board. */
async function reloadIfUpgraded(): Promise<void> {
  const response = await fetch(".", { method: "HEAD" }).catch(() => undefined);
  const served = response?.ok ? response.headers.get("etag") : null;
  if (!served) return;
  build ??= served;
  if (served !== build) location.reload();
}

export interface WriteOptions {
  requestId: string;
  instanceUid: string;
}

/** Sends a write, and repeats it under the same request id while there is no answer. */
export async function write<T>(instanceUid: string, send: (options: WriteOptions) => Promise<T>): Promise<T> {
  // There is no crypto.randomUUID on plain http.
  const requestId = `board-${crypto.getRandomValues(new Uint32Array(4)).join("-")}`;
  for (let attempt = 1; ; attempt++) {
    try {
      return await send({ requestId, instanceUid });
    } catch (error) {
      if (!unanswered(error) || attempt === WRITE_ATTEMPTS) throw error;
      await pause(RETRY_MS);
    }
  }
}
