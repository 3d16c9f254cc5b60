/** New dates for late jobs, pauses, and the promises that break. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { confirm, Daemon, field, mill, press, region, row, shows, visit } from "./support";

test("all late jobs get new dates, which are shown first", async (t) => {
  const daemon = await mill(t);
  daemon.run("add gear --takes 4h --due 09:00");
  daemon.run("add beam --takes 8h --due 10:00");
  const page = await visit(t, daemon.url("mill"));
  await press(page, "New dates");
  // The gear could be done on Tuesday at 10:30. The beam's margin takes it from Wednesday morning to 14:30.
  await shows(
    page.locator(".dates"),
    "gear Mon 1 Mar 09:00 Tue 2 Mar 24:00 1d15h beam Mon 1 Mar 10:00 Wed 3 Mar 24:00 2d14h",
  );
  assert.equal((await daemon.api.getInstance({ name: "mill" })).instance?.rescheduledCount, 0n);
  await field(page, "Time to spare").fill("8h");
  await shows(page.locator(".dates"), "gear Mon 1 Mar 09:00 Wed 3 Mar 24:00");
  await field(page, "Time to spare").fill("4h");
  await press(page, "Promise 2 new dates");
  await shows(page.getByRole("table", { name: "Promised", exact: true }), "gear Mon 1 Mar 09:00 Tue 2 Mar 24:00");
  await shows(page.getByRole("log"), "New dates for gear (Tue 2 Mar 24:00), beam (Wed 3 Mar 24:00)");
  await shows(page.getByRole("complementary"), "No job needs a new date.");
  await shows(row(page, "gear"), "Tue 2 Mar 24:00");
  await shows(row(page, "gear"), "1d15h");
  await page.getByLabel("Show").selectOption("With a new date");
  await shows(region(page, "Jobs"), "2 of 5 jobs");
  await row(page, "gear").click();
  await shows(page.getByRole("complementary"), "Due Tue 2 Mar 24:00 First due Mon 1 Mar 09:00 Delay 1d15h");
  daemon.run("done gear --at 12:00");
  await shows(page.getByRole("log"), "gear done, 3h late, but by its new date");
});

test("one late job gets a new date by keyboard, without a margin in ticks", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create press");
  daemon.run("add a --takes 5 --due 2");
  daemon.run("add b --takes 7 --due 3");
  const page = await visit(t, daemon.url("press"));
  await row(page, "b").click();
  await page.getByRole("button", { name: "New date for this job" }).press("Enter");
  await shows(page.locator(".dates tbody"), "b 3 7 4");
  await page.locator(".side:focus").waitFor();
  for (const key of ["Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await shows(page.locator(".outcome"), "New date for b (7)");
  await shows(row(page, "b"), "promised");
  await shows(row(page, "a"), "late");
});

test("a running job is paused, with the work that is left by the plan or by the operator", async (t) => {
  const daemon = await mill(t);
  daemon.run("start shaft");
  daemon.run("advance 08:30");
  const page = await visit(t, daemon.url("mill"));
  await row(page, "shaft").click();
  await press(page, "Pause");
  await confirm(page, "this job would be on time, with 1h30m left", "Pause it");
  await shows(page.getByRole("log"), "shaft paused with 1h30m left");
  await shows(row(page, "shaft"), "on time 1h30m");
  assert(await page.getByRole("button", { name: "Pause" }).isDisabled());
  await press(page, "Start");
  await press(page, "Pause");
  await page.getByLabel("Work that is left").fill("4h");
  await confirm(page, "1 late job instead of 0 this job would be late, with 4h left", "Pause it");
  await shows(page.getByRole("log"), "shaft paused with 4h left, and late");
});

test("a running promise that overruns is broken, in the feed, the counts and the overview", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create press");
  daemon.run("add a --takes 5 --due 6 --mandatory");
  daemon.run("start a");
  const page = await visit(t, daemon.url("press"));
  await shows(region(page, "Summary"), "0 broken promises");
  const { event } = await daemon.api.advanceClock({ instance: "press", time: 7n });
  assert.deepEqual(event?.decisions, []);
  await shows(page.getByRole("log"), "The clock moved; breaks the promise for a");
  await shows(
    region(page, "Summary"),
    "1 late 1 broken promise ►running a its planned time is up, after its promised date",
  );
  await page.getByLabel("Show").selectOption("Broken promises");
  await shows(row(page, "a"), "running");
  await page.getByRole("link", { name: "Dueline" }).click();
  await shows(page.locator(".card.troubled"), "1 broken promise");
});

test("the broken promises of an event in several pieces are all counted", async (t) => {
  const daemon = await new Daemon(t).start();
  const jobs = Array.from({ length: 12_000 }, (_, at) => ({
    id: String(at).padStart(250, "x"),
    processingTime: 1n,
    due: 12_000n,
    mandatory: true,
  }));
  await daemon.api.createInstance({ name: "press", jobs });
  const { event } = await daemon.api.advanceClock({ instance: "press", time: 12_000n });
  assert(event?.continued);
  const page = await visit(t, daemon.url("press"));
  await shows(page.locator(".feed .alarm"), "and 11,992 more");
  await press(page, "New dates");
  await shows(page.getByRole("complementary"), "Promise 12,000 new dates");
});
