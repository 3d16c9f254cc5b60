/** The generated gRPC-Web client, and what its errors mean. */

import { type Client, Code, ConnectError, createClient, type Interceptor } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { SchedulerService } from "../generated/dueline/v1/scheduler_pb";
import { inPlannersWords } from "../words/advice";

export type Api = Client<typeof SchedulerService>;

/** For calls that are not streams, in milliseconds. */
export const PROMPTLY = { timeoutMs: 10_000 };
/** For calls that carry a whole plan or a whole file, or may have to search for a plan. */
export const PATIENTLY = { timeoutMs: 120_000 };

/** A client of the daemon that served this page. */
export function connect(token: string): Api {
  const authorize: Interceptor = (next) => (request) => {
    if (token) request.header.set("authorization", `Bearer ${token}`);
    return next(request);
  };
  return createClient(
    SchedulerService,
    createGrpcWebTransport({ baseUrl: new URL(".", location.href).href, interceptors: [authorize] }),
  );
}

/** Whether the daemon was not reached or gave up, as opposed to saying no. */
export function unanswered(error: unknown): boolean {
  return [Code.Unknown, Code.Unavailable, Code.DeadlineExceeded].includes(ConnectError.from(error).code);
}

/** Words a failed call as a sentence that a planner can act on. */
export function explain(error: unknown): string {
  const { code, rawMessage } = ConnectError.from(error);
  const isSilent = code === Code.Unknown || code === Code.DeadlineExceeded || /^HTTP 5/.test(rawMessage);
  return isSilent ? "The daemon does not answer." : inPlannersWords(rawMessage);
}

/** Waits so long. It ends early if `signal` aborts. */
export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      signal?.removeEventListener("abort", end);
      resolve();
    };
    signal?.addEventListener("abort", end);
    setTimeout(end, milliseconds);
  });
}
