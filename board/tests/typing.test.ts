/** What someone typed is never lost, and never read as something else. */

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Locator, Page } from "playwright-core";
import {
  confirm,
  Daemon,
  eventually,
  field,
  group,
  isDisabled,
  link,
  mill,
  press,
  region,
  row,
  shows,
  side,
  visit,
} from "./support";

/** Its date fields have the month first. */
const AMERICAN = { locale: "en-US" };

/** As a person does, key by key. */
async function type(input: Locator, keys: string): Promise<void> {
  await input.fill("");
  await input.blur();
  await input.pressSequentially(keys);
}

/** The message stands right after its field. */
function flawOf(input: Locator): Locator {
  return input.locator("xpath=following-sibling::*[1][@role='alert']");
}

async function refusesBadDates(page: Page, input: Locator, button: string): Promise<void> {
  for (const [keys, flaw] of [
    ["04312027", "This date is incomplete, or there is no such day."],
    ["0415", "This date is incomplete, or there is no such day."],
    ["041527", "The year must have four digits"],
  ] as const) {
    await type(input, keys);
    await shows(flawOf(input), flaw);
    await isDisabled(page, button);
  }
}

test("an impossible or incomplete date is an error beside its field, in every form", async (t) => {
  const daemon = await mill(t);
  daemon.run("update housing --release 2027-03-01T09:00");
  const page = await visit(t, daemon.url("mill"), AMERICAN);
  await press(page, "New order");
  await field(page, "Job id").fill("gear");
  await field(page, "Takes").fill("1h");
  await field(page, "Due time").fill("15:00");
  await refusesBadDates(page, field(page, "Due date"), "Promise");

  await row(page, "housing").click();
  await press(page, "Change");
  await refusesBadDates(page, field(page, "Release date"), "Save job");

  await press(page, "Calendar");
  await press(page, "Add holiday");
  await field(page, "First day").fill("2027-04-12");
  await refusesBadDates(page, field(page, "Last day, if another"), "Save calendar");
  await type(field(page, "Last day, if another"), "04132027");
  await shows(region(page, "Effect"), "Holiday Mon 12 Apr 2027, Tue 13 Apr 2027 added.");

  await press(page, "Breakdown");
  await refusesBadDates(page, field(page, "Or until date"), "Report breakdown");
  await field(page, "Or until date").fill("2027-03-02");
  await type(field(page, "Or until time"), "09");
  await shows(flawOf(field(page, "Or until time")), "This time is incomplete.");
  await page.keyboard.press("Escape");
  await isDisabled(page, "Report breakdown");

  await page.goto(`${daemon.url()}?new`);
  await field(page, "Name").fill("saw");
  await refusesBadDates(page, field(page, "Start date"), "Create work centre");
  await field(page, "Machines").fill("three");
  await shows(page.getByRole("main"), "Give a number, such as 3, or names with commas");
});

test("a reported time is not before the start, not far ahead, and across midnight is the night's", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create oven --time-zone Europe/Berlin --start 2027-03-01T22:00");
  daemon.run("add batch --takes 3h --due 2027-03-02");
  daemon.run("start batch");
  daemon.run("advance 2027-03-02T00:30");
  const page = await visit(t, daemon.url("oven"));
  await row(page, "batch").click();
  await page.getByText("at another time").click();
  for (const report of ["Pause", "Finish"]) {
    await field(page, "At date").fill("2027-03-01");
    await field(page, "At time").fill("21:00");
    await press(page, report);
    await shows(region(page, "Effect"), "Mon 1 Mar 21:00 is before its start, Mon 1 Mar 22:00.");
    await field(page, "At date").fill("2027-04-02");
    await shows(region(page, "Effect"), "is more than a week ahead");
  }
  await field(page, "At date").fill("");
  await field(page, "At time").fill("23:50");
  await confirm(page, "At Mon 1 Mar 23:50.", "Yes, it is done");
  await shows(page.getByRole("log"), "Tue 2 Mar 00:30 batch done at Mon 1 Mar 23:50, on time");

  await press(page, "Settings");
  await field(page, "Move to time").fill("00:10");
  await confirm(page, "This turns the clock back by 20m.", "Move the clock");
  await shows(region(page, "Summary"), "00:10");
});

test("a typed holiday outlasts a colleague's breakdown, Esc and another view, and undoes nothing", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await press(page, "Calendar");
  await press(page, "Add holiday");
  await field(page, "First day").fill("2027-03-26");
  daemon.run("down --for 30m");
  await shows(group(page, "Downtime"), "Mon 1 Mar 08:00 to 08:30");
  await page.keyboard.press("Escape");
  await side(page).waitFor({ state: "detached" });
  await link(page, "Dueline").click();
  await page.getByRole("link", { name: "mill" }).click();
  await press(page, "Calendar");
  assert.equal(await field(page, "First day").inputValue(), "2027-03-26");
  await confirm(page, "Holiday Fri 26 Mar 2027 added.", "Save calendar");
  await shows(page.getByRole("log"), "Holiday Fri 26 Mar 2027 added");
  assert.match(daemon.run("calendar"), /2027-03-26[\s\S]*08:00\.\.2027-03-01 08:30/);
});

test("overtime follows the shifts, is listed, is not booked twice, and outlasts an outage", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, `${daemon.url("mill")}?load`);
  await press(page, "Mon 1 Mar 2027");
  await field(page, "Overtime a day").fill("30h");
  await shows(side(page), "at most 24h a day");
  await field(page, "Overtime a day").fill("4h");
  await confirm(page, "Overtime Mon 1 Mar 16:00 to 20:00 added.", "Book overtime");
  await shows(group(page, "Booked overtime"), "Mon 1 Mar 16:00 to 20:00");
  await field(page, "Overtime a day").fill("4h");
  await shows(region(page, "Effect"), "The machines work at those hours already.");

  await press(page, "Weeks");
  await press(page, "Week 9, 1 Mar 2027");
  for (const day of ["Wed", "Thu", "Fri"]) await press(page, day);
  await field(page, "Overtime a day").fill("3h");
  await daemon.kill();
  await shows(field(page, "Connection"), "Offline");
  await daemon.start();
  await shows(field(page, "Connection"), "Live");
  await confirm(page, "Overtime Tue 2 Mar 16:00 to 19:00 added.", "Book overtime");
  await shows(group(page, "Booked overtime"), "Tue 2 Mar");
  await press(page, "Remove Mon 1 Mar 16:00 to 20:00");
  await press(page, "Yes, remove it");
  await eventually(async () => assert.doesNotMatch(daemon.run("calendar"), /20:00/));
});

test("the search, the filter and the sorting are as they were left", async (t) => {
  const page = await visit(t, (await mill(t)).url("mill"));
  await field(page, "Search jobs").fill("ng");
  await press(page, "Sort by Job");
  await press(page, "Sort by Job");
  await field(page, "Show").selectOption("Promises");
  await link(page, "Load").click();
  await link(page, "Dueline").click();
  await page.getByRole("link", { name: "mill" }).click();
  assert.equal(await field(page, "Show").inputValue(), "Promises");
  await field(page, "Show").selectOption("All");
  await shows(page.getByRole("rowheader"), "housing flange");
  await shows(region(page, "Jobs"), "2 of 3 jobs");
});
