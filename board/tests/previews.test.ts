/** A preview tells the truth, and a confirmation does exactly what it showed. */

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import {
  confirm,
  Daemon,
  drop,
  field,
  isDisabled,
  mill,
  press,
  region,
  row,
  secondTab,
  shows,
  side,
  visit,
  works,
} from "./support";

const CHANGED = "The plan has changed meanwhile.";

/** From now on the page hears of no write, as in the moment before the news arrives. */
function deafen(page: Page): Promise<void> {
  return page
    .context()
    .route("**/GetSchedule", () => {})
    .then();
}

async function addOrder(page: Page, id: string, takes: string, due: string): Promise<void> {
  await press(page, "New order");
  await field(page, "Job id").fill(id);
  await field(page, "Takes").fill(takes);
  await field(page, "Due time").fill(due);
  await press(page, "Add");
  await shows(page.locator(".outcome"), id);
}

test("a running job that would end late is in every preview, count and filter", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create mill --time-zone Europe/Berlin --start 2027-03-01T08:00 --shift", "Mon-Fri 08:00-16:00");
  daemon.run("add beam --takes 6h --due 2027-03-01");
  daemon.run("start beam");
  const page = await visit(t, daemon.url("mill"));
  const effect = "1 late job instead of 0 running beam would end late";
  await press(page, "Calendar");
  await press(page, "Add holiday");
  await field(page, "First day").fill("2027-03-01");
  await shows(region(page, "Effect"), effect);
  await row(page, "beam").click();
  await press(page, "Change");
  await field(page, "Takes").fill("9h");
  await shows(region(page, "Effect"), effect);
  await press(page, "Breakdown");
  await field(page, "Down from now for").fill("1d");
  await confirm(page, effect, "Report breakdown");
  await shows(region(page, "Summary"), "0 on time 1 late");
  await field(page, "Show").selectOption("Late");
  await shows(row(page, "beam"), "running ▲");
  await press(page, "It is back early");
  await confirm(page, "0 late jobs instead of 1", "End the breakdown now");
  await shows(page.getByRole("log"), "All machines are back");
});

test("new dates that a second tab has changed are shown and asked for again", async (t) => {
  const daemon = await mill(t);
  daemon.run("add gear --takes 4h --due 09:00");
  const page = await visit(t, daemon.url("mill"));
  await press(page, "New dates");
  await shows(page.locator(".dates"), "gear Mon 1 Mar 09:00 Tue 2 Mar 24:00");
  await addOrder(await secondTab(page), "beam", "3h", "10:00");
  await shows(side(page), CHANGED);
  await shows(page.locator(".dates"), "beam Mon 1 Mar 10:00 Wed 3 Mar 24:00");
  await isDisabled(page, "Promise 2 new dates");
  await press(page, "I have read it");
  await press(page, "Promise 2 new dates");
  await shows(page.getByRole("table", { name: "Promised", exact: true }), "beam Mon 1 Mar 10:00 Wed 3 Mar 24:00");
  assert.doesNotMatch(await side(page).innerText(), /has changed/);
});

test("a write that the page has not heard of yet stops a confirmation, if it changes the effect", async (t) => {
  const daemon = await mill(t);
  daemon.run("add gear --takes 4h --due 09:00");
  const page = await visit(t, daemon.url("mill"));
  await press(page, "New dates");
  await shows(page.locator(".dates"), "gear");
  await deafen(page);
  daemon.run("add beam --takes 8h --due 08:30");
  await press(page, "Promise 1 new date");
  await shows(side(page), CHANGED);
  await shows(page.locator(".dates"), "beam");
  assert.equal((await daemon.api.getInstance({ name: "mill" })).instance?.rescheduledCount, 0n);

  await press(page, "I have read it");
  daemon.run("update shaft --label note=harmless");
  await press(page, "Promise 2 new dates");
  await shows(page.locator(".outcome"), "New dates for beam (Wed 3 Mar 24:00), gear (Tue 2 Mar 24:00)");
});

test("in a plant, a second tab takes the room that a quoted order was to have", async (t) => {
  const daemon = await works(t);
  const page = await visit(t, daemon.url("works"));
  const quote = async (tab: Page, id: string): Promise<void> => {
    await press(tab, "New order");
    await field(tab, "Order number").fill(id);
    await field(side(tab), "Work centre").selectOption("Saw");
    await field(tab, "Takes").fill("5h");
    await field(tab, "Due date").fill("2027-03-01");
    await shows(region(tab, "Add"), "Would be on time; displaces no order");
  };
  await quote(page, "ours");
  const other = await secondTab(page);
  await quote(other, "theirs");
  await press(other, "Promise");
  await shows(region(page, "Add"), `${CHANGED} Nothing has been done yet.`);
  await shows(region(page, "Add"), "Would be late");
  await isDisabled(page, "Add");
  await shows(region(page, "Promise"), "select a promised job and press “Take back promise”");
});

test("an import does not remove the job that a colleague added after its preview", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await row(page, "shaft").waitFor();
  await drop(
    page,
    "open.csv",
    "job,hours,due\nshaft,2,2027-03-01 11:00\nflange,1.5,2027-03-01 13:00\nhousing,3,2027-03-01\n",
  );
  await page.getByLabel("Also update jobs").check();
  await page.locator(".import [aria-busy=true]").first().waitFor({ state: "detached" });
  await shows(region(page, "Effect"), "mill no change");
  daemon.run("add rush --takes 1h --due 2027-03-05 --mandatory");
  await press(page, "Import");
  await shows(region(page, "Effect"), CHANGED);
  await shows(region(page, "Effect"), "From mill, this removes the promised rush.");
  await isDisabled(page, "Import");
  assert.match(daemon.run("plan"), /rush/);
  await press(page, "I have read it");
  await press(page, "Import");
  await shows(region(page, "Imported"), "1 removed");
});

test("an import whose answer is lost says what it did", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await row(page, "shaft").waitFor();
  await drop(page, "more.csv", "job,hours,due\nbeam,2,2027-03-02\n");
  await shows(region(page, "Effect"), "mill 1 added");
  await page.route("**/ImportOrders", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await press(page, "Import");
  await shows(region(page, "Imported"), "mill 1 added 4 was 3");
});

test("a preview and a download that failed once recover by themselves", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await press(page, "Calendar");
  await page.route("**/SetCalendar", (route) => route.abort(), { times: 1 });
  await press(page, "Sat");
  await shows(region(page, "Effect"), "The daemon does not answer.");
  await confirm(page, "No job would be late", "Save calendar");
  await shows(page.getByRole("log"), "Shifts Mon-Sat 08:00-16:00");

  await daemon.kill();
  await shows(page.locator(".banner"), "Nothing here has been updated for less than a minute.");
  await press(page, "Download");
  await shows(page.locator(".toolbar"), "The daemon does not answer.");
  await daemon.start();
  await shows(field(page, "Connection"), "Live");
  await page.locator(".toolbar .problem").waitFor({ state: "detached" });
});

test("a job that has used up its time is not paused as if it were done, and an outage is not shortened", async (t) => {
  const daemon = await works(t);
  daemon.run("start G-1");
  daemon.run("advance 10:00");
  const page = await visit(t, daemon.url("works"));
  await press(page, "Breakdown");
  await field(page, "What is down").selectOption("Saw");
  await field(page, "Down from now for").fill("3h");
  await shows(region(page, "Effect"), "G-1 has used up its planned time");
  await field(page, "Work left on G-1").fill("20m");
  await confirm(page, "Machine Saw down until Mon 1 Mar 13:00", "Report breakdown");
  await shows(side(page), "It is back early");
  const { job } = await daemon.api.getJob({ instance: "works", jobId: "G-1" });
  assert.equal(job?.job?.steps[0]?.processingTime, 1200n);
  await field(page, "Down from now for").fill("1h");
  await shows(side(page), "It is down until Mon 1 Mar 13:00 already");
  await press(page, "It is back early");
  await press(page, "End the breakdown now");
  await shows(page.getByRole("log"), "Machine Saw is back");
});
