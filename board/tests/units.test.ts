/** Times and durations, at the edges that a page seldom shows. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { confine, marks } from "../src/chart/axis";
import { compressedAxis } from "../src/chart/time-axis";
import { unitsOf } from "../src/words/units";

const at = (text: string): number => Date.parse(text) / 1000;
const berlin = unitsOf({ timeZone: "Europe/Berlin", clock: BigInt(at("2027-03-27T09:00+01:00")) });
const ticks = unitsOf({ timeZone: "", clock: 0n });

test("durations take the usual spellings, and no unit is guessed", () => {
  for (const text of ["1h30m", "1H 30M", "90 min", "1.5h", "1,5 hours", "1:30", "01:30:00", "5399.5s"]) {
    assert.equal(berlin.readDuration(text), 5400, text);
  }
  assert.equal(berlin.readDuration("0"), 0);
  for (const text of ["90", "", "-1h", "2d", "1h30", "99999999999999999999h"]) {
    assert.throws(() => berlin.readDuration(text), RangeError, text);
  }
  assert.throws(() => ticks.readDuration("1.5"), RangeError);
});

test("a delay counts days of 24 hours, and working time has none", () => {
  assert.deepEqual(
    [5400, 86_400, 93_600].map((it) => berlin.elapsed(it)),
    ["1h30m", "1d", "1d2h"],
  );
  assert.equal(berlin.duration(93_600), "26h");
  assert.equal(ticks.elapsed(93_600), "93600");
});

test("times are read on the instance's wall clock, also when it changes", () => {
  for (const [date, time, expected] of [
    ["2027-03-28", "", "2027-03-29T00:00+02:00"],
    ["", "14:00", "2027-03-27T14:00+01:00"],
    ["2027-03-28", "02:30", "2027-03-28T03:30+02:00"],
    ["2027-10-31", "02:30", "2027-10-31T02:30+02:00"],
  ] as const) {
    assert.equal(berlin.readTime({ date, time }), at(expected));
  }
  assert.throws(() => berlin.readTime({ date: "20270-01-01", time: "" }), /1970 to 2999/);
});

test("a quoted date never becomes earlier by being entered", () => {
  assert.deepEqual(berlin.enter(at("2027-03-01T10:00:01+01:00")), { date: "2027-03-01", time: "10:01" });
  assert.deepEqual(berlin.enter(at("2027-10-31T02:30+01:00")), { date: "2027-10-31", time: "03:00" });
});

test("midnight ends a day, and another year is named", () => {
  assert.equal(berlin.deadline(at("2028-01-01T00:00+01:00")), "Fri 31 Dec 24:00");
  assert.equal(berlin.time(at("2028-01-01T00:00:05+01:00")), "Sat 1 Jan 2028 00:00:05");
});

test("the axis skips the hour that the clock skips", () => {
  const night = marks({ from: at("2027-03-28T00:00+01:00"), span: 3 * 3600 }, 3, berlin);
  assert.deepEqual(
    night.map((mark) => mark.label),
    ["Sun 28 Mar", "01:00", "03:00", "04:00"],
  );
});

test("where whole dates have no room, days keep their marks with short labels", () => {
  const days = marks({ from: at("2027-03-06T00:00+01:00"), span: 3 * 86_400 }, 2, berlin);
  assert.deepEqual(
    days.map((mark) => mark.label),
    ["Sat 6", "Sun 7", "8 Mar", "Tue 9"],
  );
});

test("the axis has a few marks at any zoom", () => {
  for (const units of [berlin, ticks]) {
    for (let span = 1; span < 1e19; span *= 3) {
      const { length } = marks(confine({ from: 1.8e9, span }, units), 20, units);
      assert(length >= 2 && length <= 36, `${length} marks over ${span}`);
    }
  }
});

test("an axis is compressed only where all calendars are closed, and a position leads back to its time", () => {
  const closed = (...periods: [bigint, bigint][]) => periods.map(([start, end]) => ({ start, end }));
  const { position, time } = compressedAxis([closed([100n, 300n], [400n, 500n]), closed([200n, 450n])]);
  const widths = [100, 200, 300].map((from) => Math.round(position(from + 100) - position(from)));
  assert.deepEqual(widths, [100, 2, 100]);
  for (const moment of [0, 150, 250, 425, 9000]) assert.equal(Math.round(time(position(moment))), moment);
});
