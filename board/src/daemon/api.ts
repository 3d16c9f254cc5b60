/** The generated gRPC-Web client, and what its errors mean. */

import { type Client, Code, ConnectError, createClient, type Interceptor } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { SchedulerService } from "../generated/dueline/v1/scheduler_pb";

export type Api = Client<typeof SchedulerService>;

/** For calls that are not streams, in milliseconds. */
export const PROMPTLY = { timeoutMs: 10_000 };
/** For calls that carry a whole plan or a whole file. */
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

/** The daemon's own message, if it was the daemon that said no. */
export function explain(error: unknown): string {
  const { code, rawMessage } = ConnectError.from(error);
  return code === Code.Unknown || code === Code.DeadlineExceeded ? "the daemon does not answer" : rawMessage;
}

/** Ends early if `signal` aborts. */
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
