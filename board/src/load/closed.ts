/** The closed time of some days or weeks. */

import { type CalendarOwner, hoursKey, listClosedPeriods, type Period } from "../daemon/calendars";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { type Answer, useAnswer } from "../views/hooks";

export function useClosedTime(
  instance: Instance,
  from: number,
  to: number,
  owner: CalendarOwner = {},
): Answer<Period[]> {
  return useAnswer(() => listClosedPeriods(instance.name, owner, from, to), `${from} ${to}`, hoursKey(instance, owner));
}
