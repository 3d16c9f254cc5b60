/** The time of a start, a pause or a finish that is reported afterwards. */

import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { DAY, type Entered, local, type Units } from "../words/units";

/** A later report would move the clock so far that its date is more likely mistyped. */
const FURTHEST_AHEAD = 7 * DAY;

/** A time of day alone is today's, unless yesterday's is nearer and the work had begun by then. */
function meant(entered: Entered, clock: number, started: number | undefined, units: Units): number {
  const today = units.readTime(entered);
  if (entered.date || !units.zone) return today;
  const date = local(clock, units.zone).toPlainDate().subtract({ days: 1 }).toString();
  const yesterday = units.readTime({ ...entered, date });
  const isNearer = clock - yesterday < today - clock;
  const hadBegun = started === undefined || started <= yesterday;
  return isNearer && hadBegun ? yesterday : today;
}

/** `started` is when the work began, if it is running. */
export function readReportTime(
  entered: Entered,
  started: number | undefined,
  instance: Instance,
  units: Units,
): number {
  if (!entered.time) throw new RangeError("give the time of day too");
  const clock = Number(instance.clock);
  const time = meant(entered, clock, started, units);
  if (started !== undefined && time < units.round(started, "floor")) {
    throw new RangeError(`${units.time(time)} is before its start, ${units.timeToMinute(started)}`);
  }
  if (units.zone && time > clock + FURTHEST_AHEAD) {
    throw new RangeError(`${units.time(time)} is more than a week ahead; check the date`);
  }
  // A field has no seconds, so the minute of the start means the start.
  return started === undefined ? time : Math.max(time, started);
}
