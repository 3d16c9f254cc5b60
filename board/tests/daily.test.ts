/** A planner's daily changes: each says what it would do, and changes nothing until it is confirmed. */

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  confirm,
  Daemon,
  field,
  fitsTheScreen,
  group,
  mill,
  PHONE,
  press,
  region,
  row,
  shop,
  shows,
  visit,
} from "./support";

test("a work centre is created, and deleted again", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  await page.getByRole("link", { name: "create a work centre" }).click();
  assert.equal(await field(page, "Time zone").inputValue(), "Pacific/Auckland");
  await field(page, "Name").fill("Saw 2/3");
  await field(page, "Time zone").selectOption("Europe/Berlin");
  await field(page, "Machines").fill("0");
  await shows(page.getByRole("alert"), "There can be 1 to 256 machines.");
  await field(page, "Machines").fill("left, right");
  await press(page, "Sat");
  await page.getByLabel("Follow the clock").uncheck();
  await field(page, "Start date").fill("2027-03-01");
  await confirm(
    page,
    "Saw 2/3 would have 2 machines (left, right), and plan from Mon 1 Mar 2027 00:00",
    "Create work centre",
  );
  await shows(page.locator(".lane .name"), "left right");
  assert.match(daemon.run("calendar"), /Mon-Sat 08:00-16:00/);

  await press(page, "Settings");
  await press(page, "Delete work centre");
  await shows(page.getByRole("complementary"), "This deletes Saw 2/3 with 0 open jobs");
  await press(page, "Yes, delete it for good");
  await shows(page.getByRole("main"), "No work centres yet");
});

test("a new work centre begins like one that exists, and cannot take its name", async (t) => {
  const page = await visit(t, (await mill(t)).url());
  await page.getByRole("link", { name: "New work centre" }).click();
  assert.equal(await field(page, "Time zone").inputValue(), "Europe/Berlin");
  await field(page, "Name").fill("mill");
  await shows(page.getByRole("alert"), '"mill"');
  assert(await page.getByRole("button", { name: "Create work centre" }).isDisabled());
});

test("shifts, holidays and overtime are edited", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await press(page, "Calendar");
  await field(group(page, "shift 1"), "To").fill("12:00");
  await shows(region(page, "Effect"), "1 late job instead of 0 displaces housing");
  await press(page, "Add overtime");
  await shows(region(page, "Effect"), "Give each new overtime or downtime a date, a start and an end.");
  await field(group(page, "overtime 1"), "Date").fill("2027-03-01");
  await field(group(page, "overtime 1"), "From").fill("20:00");
  await field(group(page, "overtime 1"), "To").fill("02:00");
  await press(page, "Add holiday");
  await field(page, "First day").fill("2027-03-26");
  await field(group(page, "holiday 1"), "Last day, if another").fill("2027-03-29");
  assert.match(daemon.run("calendar"), /08:00-16:00/);
  await confirm(page, "No job would be late", "Save calendar");
  await shows(row(page, "housing"), "Mon 1 Mar 22:30");
  await shows(group(page, "Overtime"), "Mon 1 Mar 20:00 to Tue 2 Mar 02:00");

  await press(page, "Remove Sat 27 Mar 2027");
  await press(page, /Remove Mon 1 Mar 20:00/);
  await confirm(page, "displaces housing", "Save calendar");
  await shows(row(page, "housing"), "late");
  const { instance } = await daemon.api.getInstance({ name: "mill" });
  assert.deepEqual(instance?.calendar?.holidays, ["2027-03-26", "2027-03-28", "2027-03-29"]);
});

test("an edited calendar says so before it replaces the shifts that someone else has set", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await press(page, "Calendar");
  await press(page, "Sat");
  await shows(region(page, "Effect"), "No job would be late");
  daemon.run("calendar --shift", "Mon-Fri 06:00-22:00");
  await shows(region(page, "Effect"), "Someone else has changed the shifts to Mon-Fri 06:00-22:00 meanwhile.");
  assert(await page.getByRole("button", { name: "Save calendar" }).isDisabled());
  await press(page, "Discard changes");
  assert.equal(await field(page, "From").inputValue(), "06:00");
});

test("the whole work centre breaks down, and is back early", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await press(page, "Breakdown");
  await field(page, "Or until time").fill("07:00");
  await shows(page.getByRole("alert"), "It must end after Mon 1 Mar 08:00.");
  await field(page, "Down from now for").fill("2h");
  await confirm(page, "1 late job instead of 0 displaces shaft", "Report breakdown");
  await shows(region(page, "Summary"), "all machines down until Mon 1 Mar 10:00");
  daemon.run("advance 08:30");
  await shows(region(page, "Summary"), "08:30");
  await press(page, "It is back early");
  await confirm(page, "wins back shaft", "End the breakdown now");
  await shows(row(page, "shaft"), "on time 2h Mon 1 Mar 08:30");
});

test("one machine breaks down, which pauses its job, and a hired one helps out", async (t) => {
  const daemon = await shop(t);
  daemon.run("start shaft --machine A");
  const page = await visit(t, daemon.url("shop"));
  await press(page, "Breakdown");
  await field(page, "What is down").selectOption("A");
  await field(page, "Down from now for").fill("1d");
  await confirm(page, "pauses shaft", "Report breakdown");
  await shows(page.locator(".lane .name"), "A down until Tue 2 Mar 08:00 B C down");
  await press(page, "Settings");
  await field(page, "Add a machine").fill("hired");
  await press(page, "Remove machine C");
  await confirm(page, "wins back flange", "Save machines");
  await shows(page.locator(".lane .name"), "08:00 B hired");
});

test("in ticks, all machines break down without a calendar, and the clock is moved by hand", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create press --machines 2");
  daemon.run("add a --takes 5 --due 9");
  const page = await visit(t, daemon.url("press"));
  await press(page, "Breakdown");
  await field(page, "Down from now for").fill("3");
  await confirm(page, "No job would be late", "Report breakdown");
  await shows(row(page, "a"), "5 3 8 9");
  await press(page, "Settings");
  await field(page, "Move to").fill("6");
  await confirm(page, "displaces a", "Move the clock");
  await shows(row(page, "a"), "late");
});

test("a job's length, date, weight and release are changed, and only what was edited is sent", async (t) => {
  const daemon = await mill(t);
  daemon.run("update flange --due 2027-03-01T13:00:30");
  const page = await visit(t, daemon.url("mill"));
  await row(page, "flange").click();
  await press(page, "Change");
  await field(page, "Takes").fill("4h");
  await field(page, "Weight").fill("9");
  await confirm(page, "this job would be on time; displaces shaft", "Save job");
  await shows(page.getByRole("complementary"), "Due Mon 1 Mar 13:00:30 Weight 9");

  await press(page, "Change");
  await field(page, "Due date").fill("2027-03-03");
  await field(page, "Due time").fill("");
  await field(page, "Release date").fill("2027-03-02");
  await confirm(page, "wins back shaft", "Save job");
  await shows(page.getByRole("complementary"), "Due Wed 3 Mar 24:00 Release Tue 2 Mar 00:00");

  await press(page, "Change");
  await field(page, "Release date").fill("");
  await confirm(page, "this job would be on time", "Save job");
  await page.getByRole("term").getByText("Release").waitFor({ state: "detached" });
});

test("a damaged work centre says so in place of its counts, and can be deleted", async (t) => {
  const daemon = await mill(t);
  daemon.run("create press");
  await daemon.kill();
  daemon.runSql(
    "UPDATE calendars SET calendar = x'00' WHERE instance IN (SELECT key FROM instances WHERE name = 'mill')",
  );
  const page = await visit(t, (await daemon.start()).url());
  const card = page.locator(".card.troubled");
  await shows(card, "mill The daemon cannot read its record of this work centre.");
  assert.doesNotMatch(await card.innerText(), /on time/);
  await shows(page.getByRole("link", { name: "press" }), "0 on time");
  await press(page, "Delete work centre");
  await press(page, "Yes, delete it for good");
  await card.waitFor({ state: "detached" });
  assert.doesNotMatch(daemon.run("list"), /mill/);
});

test("on a phone, every form and view fits the screen", async (t) => {
  const page = await visit(t, (await shop(t)).url("shop"), PHONE);
  for (const name of ["New order", "Breakdown", "Calendar", "Settings"]) {
    await press(page, name);
    await page.getByRole("complementary", { name }).waitFor();
    await fitsTheScreen(page);
    await press(page, "Close");
  }
  await press(page, "Calendar");
  await press(page, "Sat");
  await shows(region(page, "Effect"), "Still 1 late job");
  const save = await page.getByRole("button", { name: "Save calendar" }).boundingBox();
  assert(save && save.y + save.height <= PHONE.viewport.height, "a long form keeps its last step in sight");
  await press(page, "Close");
  for (const [view, text] of Object.entries({ Table: "Shrink", Load: "spare" })) {
    await page.getByRole("link", { name: view }).click();
    await shows(page.getByRole("main"), text);
    await fitsTheScreen(page);
  }
});
