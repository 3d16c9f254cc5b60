/** The closed time around a view, as the daemon works it out. */

import { keyOf } from "../daemon/change";
import { listClosedPeriods } from "../daemon/closed";
import { link } from "../daemon/link";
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
  const ask = (): Promise<Interval[]> => listClosedPeriods(name, start, start + 4 * step);
  const periods =
    useAnswer(wanted ? ask : undefined, uid, keyOf([start, step, calendar, link.value.state])).value ?? [];
  return periods.filter((period) => period.end > from && period.start < from + span);
}
