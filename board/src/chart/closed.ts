/** The closed time around a view, as the daemon works it out. */

import { type CalendarOwner, hoursKey, listClosedPeriodsOfEach, type Period } from "../daemon/calendars";
import { keyOf } from "../daemon/change";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer } from "../views/hooks";
import { DAY } from "../words/units";
import type { Viewport } from "./axis";

/** In a longer view, nights would be thinner than a line. */
export const LONGEST_SHADED = 180 * DAY;

/** The closed periods of each owner, by its `hoursKey`. They reach beyond the view. */
export function useClosedPeriodsOfEach(
  instance: Instance,
  owners: CalendarOwner[],
  { from, span }: Viewport,
): Map<string, Period[]> | undefined {
  // The window that is asked for snaps to a coarse grid, so that most pans and zooms need no call.
  const grid = 2 ** Math.ceil(Math.log2(span));
  const start = (Math.floor(from / grid) - 1) * grid;
  const wanted = instance.timeZone !== "" && span <= LONGEST_SHADED;
  const ask = (): Promise<Map<string, Period[]>> => listClosedPeriodsOfEach(instance, owners, start, start + 4 * grid);
  const hours = wanted ? [...new Set(owners.map((owner) => hoursKey(instance, owner)))] : [];
  return useAnswer(wanted ? ask : undefined, instance.uid, keyOf([start, grid, hours])).value;
}

/** The closed periods of the instance's own calendar that are in the view. */
export function useClosedPeriods(instance: Instance, view: Viewport): Period[] {
  const periods = useClosedPeriodsOfEach(instance, [{}], view)?.get(hoursKey(instance, {})) ?? [];
  return periods.filter((period) => period.end > view.from && period.start < view.from + view.span);
}
