/** When a work centre is closed, as the daemon works it out from the calendar. */

import type { Interval } from "../generated/dueline/v1/scheduler_pb";
import { PROMPTLY } from "./api";
import { api } from "./link";

export async function listClosedPeriods(instance: string, from: number, to: number): Promise<Interval[]> {
  const window = { start: BigInt(from), end: BigInt(to) };
  const periods: Interval[] = [];
  for (let more = true; more; window.start = periods.at(-1)?.end ?? window.end) {
    const page = await api.value.listClosedPeriods({ instance, window }, PROMPTLY);
    periods.push(...page.periods);
    more = page.truncated;
  }
  return periods;
}
