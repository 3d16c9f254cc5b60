/** The closed time around a view, as the daemon works it out. */

import { PROMPTLY } from "../daemon/api";
import { api, link } from "../daemon/link";
import type { Instance, Interval } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer } from "../views/hooks";
import { DAY } from "../words/units";
import type { View } from "./axis";

/** In a longer view, nights would be thinner than a line. */
export const LONGEST_SHADED = 180 * DAY;

export function useClosedPeriods({ name, uid, calendar }: Instance, { from, span }: View): Interval[] {
  // A coarse window, so that most pans and zooms need no call.
  const step = 2 ** Math.ceil(Math.log2(span));
  const start = (Math.floor(from / step) - 1) * step;
  const wanted = calendar !== undefined && span <= LONGEST_SHADED;
  const ask = async (): Promise<Interval[]> => {
    const window = { start: BigInt(start), end: BigInt(start + 4 * step) };
    const periods: Interval[] = [];
    for (let more = true; more; window.start = periods.at(-1)?.end ?? window.end) {
      const page = await api.value.listClosedPeriods({ instance: name, window }, PROMPTLY);
      periods.push(...page.periods);
      more = page.truncated;
    }
    return periods;
  };
  const rules = JSON.stringify(calendar, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
  const periods = useAnswer(wanted ? ask : undefined, uid, [start, step, rules, link.value.state].join()).value ?? [];
  return periods.filter((period) => period.end > from && period.start < from + span);
}
