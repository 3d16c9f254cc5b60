/** What a supervisor does on the page reaches the daemon once, and a refusal comes back in words. */

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { confirm, Daemon, field, LAN_NAME, mill, press, region, row, shows, tabTo, visit } from "./support";

async function draft(page: Page, id: string, takes: string): Promise<void> {
  await press(page, "New order");
  await page.getByLabel("Job id").fill(id);
  await field(page, "Takes").fill(takes);
}

test("an order is quoted, tried and promised, over plain http on a LAN", async (t) => {
  const daemon = await mill(t, "--allow-host", LAN_NAME);
  const page = await visit(t, daemon.url("mill").replace("127.0.0.1", LAN_NAME));
  assert.equal(await page.evaluate(() => isSecureContext), false);
  await draft(page, "rush", "2h30m");
  await shows(page.getByRole("complementary"), "Earliest without displacing a job Tue 2 Mar 09:00");
  await press(page, "Earliest that can be promised Mon 1 Mar 10:30");
  await shows(region(page, "Add"), "Would be late");
  await shows(region(page, "Promise"), "Would be on time; displaces shaft");
  assert.doesNotMatch(daemon.run("plan"), /rush/);
  await press(page, "Promise");
  await shows(page.locator(".outcome"), "rush promised; displaces shaft");
  assert.match(daemon.run("plan"), /rush +promised +2h30m .* 2027-03-01 10:30\n/);
});

test("a date alone is the end of that day, and what cannot be done says why", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await draft(page, "gear", "90");
  await shows(page.getByRole("complementary"), '"90" is not a duration such as 1h30m');
  await field(page, "Takes").fill("17h");
  await page.getByLabel("Due date").fill("2027-03-02");
  await shows(region(page, "Promise"), 'Promised job "gear" would miss its due date, 2027-03-02 24:00, by 1h');
  await press(page, "Add");
  await shows(row(page, "gear"), "late 17h");
  assert.match(daemon.run("plan"), /gear +rejected .* 2027-03-02 24:00$/);
});

test("a late job says why, and takes the date that would work", async (t) => {
  const daemon = await mill(t);
  daemon.run("add rush --takes 2h --due 10:00 --mandatory");
  const page = await visit(t, daemon.url("mill"));
  await page.locator(".row.late").click();
  const why = region(page, "Why it is late");
  await shows(why, "Until Mon 1 Mar 11:00 the machine has 3h, of which promised jobs take 2h.");
  await shows(why, "so 1h is missing. It would be on time with a due date of Mon 1 Mar 13:30 or later.");
  await shows(why, "That holds for this job alone; “New dates” gives late jobs dates that hold together.");
  await press(page, "Make it due Mon 1 Mar 13:30");
  await confirm(page, "Still 1 late job this job would be on time; displaces housing", "Save job");
  await shows(row(page, "shaft"), "on time");
  await press(page, "Promise");
  await confirm(page, "this job would be on time", "Promise it");
  await shows(row(page, "shaft"), "promised");
});

test("jobs are started, finished and cancelled", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await row(page, "shaft").click();
  await page.getByRole("button", { name: "Start", exact: true }).dblclick({ delay: 100 });
  await shows(region(page, "Summary"), "running shaft until Mon 1 Mar 10:00");
  await row(page, "flange").click();
  await press(page, "Start");
  await shows(page.getByRole("alert"), 'Job "shaft" is running; finish or pause it first.');
  await press(page, "Remove job");
  assert.match(daemon.run("plan"), /flange/);
  await press(page, "Yes, remove it for good");
  await shows(page.getByRole("complementary"), "This job is no longer open. flange removed");
  await row(page, "shaft").click();
  await page.getByText("at another time").click();
  await page.getByLabel("At time").fill("11:20");
  await press(page, "Finish");
  await confirm(
    page,
    "shaft done, 20m late; no other job turns late At Mon 1 Mar 11:20. That moves the clock on by 3h20m.",
    "Yes, it is done",
  );
  await shows(page.getByRole("log"), "Mon 1 Mar 11:20 shaft done, 20m late");
  assert.match(daemon.run("plan"), /^mill at 2027-03-01 11:20: 1 on time, 0 late; finished 0 on time, 1 late/);
});

test("a write whose answer is lost is sent again, and made once", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await page.route("**/StartJob", (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await row(page, "shaft").click();
  await press(page, "Start");
  await shows(page.locator(".outcome"), "shaft started");
  assert.equal((await daemon.api.getInstance({ name: "mill" })).instance?.revision, 5n);
});

test("where the clock runs by itself, a quote has time to spare", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create saw --time-zone Asia/Kathmandu --follow-clock");
  const page = await visit(t, daemon.url("saw"));
  await draft(page, "blank", "1:00");
  await shows(page.getByRole("complementary"), "Both with 15m to spare.");
  await press(page, /Earliest that can be promised/);
  await press(page, "Promise");
  await shows(row(page, "blank"), "promised 1h");
});

test("the keyboard alone is enough, also in ticks", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create press");
  const page = await visit(t, daemon.url("press"));
  const keys = async (...names: string[]): Promise<void> => {
    for (const name of names) await page.keyboard.press(name);
  };
  await shows(region(page, "Chart"), "No open jobs.");
  await tabTo(page, "New order");
  await keys("Enter");
  await page.locator("input:focus").waitFor();
  await keys("a", "Tab", "7", "Tab");
  await shows(page.getByRole("complementary"), "Earliest without displacing a job 7");
  await keys("Tab", "Enter");
  await shows(region(page, "Add"), "Would be on time");
  await keys("Tab", "Tab", "Tab", "Enter");
  await shows(row(page, "a"), "on time 7 0 7 7");
  await keys("Escape");
  await tabTo(page, "Gantt chart");
  await keys("ArrowDown", "Enter", "Tab", "Tab", "Enter");
  await shows(row(page, "a"), "running");
});
