/** The weekly working hours, for a new work centre and for the calendar of one that exists. */

import type { VNode } from "preact";
import type { Hours } from "../daemon/calendars";
import { readTimeOfDay, WEEKDAYS } from "../words/units";
import { ClockInput, type Control, Group } from "./fields";
import { Entries, Toggles } from "./lists";

export const DAY_SHIFT: Hours = { weekdays: [1, 2, 3, 4, 5], start: "08:00", end: "16:00" };

export function readShifts(shifts: Hours[]): Hours[] {
  if (shifts.some(({ weekdays }) => weekdays.length === 0)) throw new RangeError("give each shift at least one day");
  if (shifts.some(({ start, end }) => !start || !end)) throw new RangeError("give each shift a start and an end");
  return shifts.map(({ weekdays, start, end }) => ({ weekdays, start: readTimeOfDay(start), end: readTimeOfDay(end) }));
}

interface Props extends Control<Hours[]> {
  /** Completes the sentence "Without shifts, …", which is shown while there are none. */
  without?: string;
}

export function Shifts({ value, onChange, without = "the machines work around the clock" }: Props): VNode {
  return (
    <Group name="Shifts">
      {value.length === 0 && <small>Without shifts, {without}.</small>}
      <Entries noun="shift" blank={DAY_SHIFT} value={value} onChange={onChange}>
        {({ weekdays, start, end }, change) => (
          <>
            <Toggles
              choices={WEEKDAYS.map((day, at) => [at + 1, day])}
              value={weekdays}
              onChange={(days) => change({ weekdays: days })}
            />
            <div class="range">
              <ClockInput name="From" type="time" value={start} onChange={(time) => change({ start: time })} />
              to
              {/* A time field cannot hold 24:00. */}
              <ClockInput
                name="To"
                type="time"
                value={end.replace("24:00", "00:00")}
                onChange={(time) => change({ end: time.replace("00:00", "24:00") })}
              />
            </div>
          </>
        )}
      </Entries>
    </Group>
  );
}
