/** A write that is ready to be tried or made. */

import type { CallOptions } from "@connectrpc/connect";
import type { Event, Instance } from "../generated/dueline/v1/scheduler_pb";
import { PATIENTLY } from "./api";
import type { WriteOptions } from "./link";

export const DRY_RUN = { validateOnly: true } as const;

type Options = (WriteOptions | typeof DRY_RUN) & { expectedRevision?: bigint };

export interface Change {
  /** Changes with the same key mean the same, so one dry run serves them all. */
  key: string;
  /** `instance` is the state just before the write. Some changes build their request from its settings or clock. */
  send(options: Options, instance: Instance): Promise<{ event?: Event }>;
  /** A sentence that names what the change destroys, if anything. */
  loss?(instance: Instance): string | undefined;
}

/** JSON that allows for 64-bit numbers. */
export function keyOf(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => (typeof part === "bigint" ? String(part) : part));
}

type Call<Request> = (request: Request, options: CallOptions) => Promise<{ event?: Event }>;

/** A change that always sends the same request. */
export function changeBy<Request>(call: Call<Request>, request: NoInfer<Request>, loss?: string): Change {
  return {
    key: keyOf(request),
    send: (options) => call({ ...request, options: { ...options, forecast: true } }, PATIENTLY),
    loss: () => loss,
  };
}

/**
 * A change that builds its request from the latest state of the instance, so that it does not overwrite what a
 * colleague changed meanwhile. `input` is what the user entered, and identifies the change.
 */
export function changeFrom(input: unknown, build: (instance: Instance) => Change): Change {
  return {
    key: keyOf(input),
    send: (options, instance) => build(instance).send(options, instance),
    loss: (instance) => build(instance).loss?.(instance),
  };
}
