/** The closed time of some days or weeks. */

import { keyOf } from "../daemon/change";
import { listClosedPeriods } from "../daemon/closed";
import { link } from "../daemon/link";
import type { Instance, Interval } from "../generated/dueline/v1/scheduler_pb";
import { type Answer, useAnswer } from "../views/hooks";

export function useClosedTime({ name, calendar }: Instance, from: number, to: number): Answer<Interval[]> {
  return useAnswer(() => listClosedPeriods(name, from, to), `${from} ${to}`, keyOf([calendar, link.value.state]));
}
