/** A write that is ready to be tried or made. */

import type { MessageInitShape } from "@bufbuild/protobuf";
import type { CallOptions } from "@connectrpc/connect";
import type { CalendarSchema, Event, Instance, Interval } from "../generated/dueline/v1/scheduler_pb";
import { PROMPTLY } from "./api";
import { api, type WriteOptions } from "./link";

export const DRY_RUN = { validateOnly: true } as const;

export interface Change {
  /** Changes with the same key mean the same, so one dry run serves them all. */
  key: string;
  send(options: WriteOptions | typeof DRY_RUN): Promise<{ event?: Event }>;
}

/** JSON that allows for 64-bit numbers. */
export function keyOf(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => (typeof part === "bigint" ? String(part) : part));
}

type Call<Request> = (request: Request, options: CallOptions) => Promise<{ event?: Event }>;

export function changeBy<Request>(call: Call<Request>, request: NoInfer<Request>): Change {
  return { key: keyOf(request), send: (options) => call({ ...request, options }, PROMPTLY) };
}

export type Period = Pick<Interval, "start" | "end">;
type CalendarParts = Omit<MessageInitShape<typeof CalendarSchema>, "$typeName">;

/** Replaces some parts of the instance's calendar. It is refused if someone else has changed that meanwhile. */
export function calendarChange({ name, calendar }: Instance, parts: CalendarParts): Change {
  const { shifts, holidays, overtime, downtime } = calendar ?? {};
  const expectedCalendar = { shifts, holidays, overtime, downtime };
  return changeBy(api.value.setCalendar, {
    instance: name,
    calendar: { ...expectedCalendar, ...parts },
    expectedCalendar,
  });
}
