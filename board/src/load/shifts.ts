/** When shifts end, for the times that the forms offer. The daemon alone says when the machines work. */

import type { Hours } from "../daemon/calendars";
import { instant } from "../words/units";
import type { Span } from "./spans";

/** The ends of the shifts that start on this day. */
export function shiftEnds({ first }: Span, shifts: Hours[], zone: string): number[] {
  return shifts
    .filter(({ weekdays }) => weekdays.includes(first.dayOfWeek))
    .map(({ start, end }) => {
      const endsNextDay = end <= start || end === "24:00";
      const day = endsNextDay ? first.add({ days: 1 }) : first;
      return instant(day.withPlainTime(end.replace("24:", "00:")), zone);
    });
}
