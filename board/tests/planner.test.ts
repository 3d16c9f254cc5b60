/** A planner runs a plant without a terminal. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import type { Locator, Page } from "playwright-core";
import {
  confirm,
  Daemon,
  download,
  drop,
  eventually,
  field,
  fitsTheScreen,
  group,
  link,
  PHONE,
  press,
  region,
  row,
  shows,
  side,
  tabTo,
  visit,
  works,
} from "./support";

function bar(page: Page, id: string, step: string): Locator {
  return page.locator(".drawing .job").filter({ hasText: `${id} step ${step}:` });
}

/** Each pinned step as `machine order/step`, by start. */
async function pins(daemon: Daemon): Promise<string[]> {
  const found: { start: bigint; name: string }[] = [];
  for await (const { jobs } of daemon.api.getSchedule({ instance: "works" })) {
    for (const { job, steps } of jobs) {
      for (const { id, pinned, start, machine } of steps)
        if (pinned) found.push({ start, name: `${machine} ${job?.id}/${id}` });
    }
  }
  return found.sort((a, b) => Number(a.start - b.start) || a.name.localeCompare(b.name)).map(({ name }) => name);
}

test("a file becomes a plant, and tomorrow's is synced with what has left it marked as done", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  const monday = readFileSync("../examples/plant.csv", "utf8");
  await shows(page.getByRole("main"), "Drop an order file here");
  await drop(page, "works 2027-03-01.csv", monday);
  await page.getByLabel("One plant").check();
  const roles = {
    Order: "Order number",
    Op: "Step",
    Centre: "Work centre",
    "Lead days": "Lead time outside",
    Material: "Family",
    Customer: "Label",
  };
  for (const [column, label] of Object.entries(roles)) await field(page, `Column ${column}`).selectOption({ label });
  await field(page, "Name of the plant").fill("works");
  await field(page, "Time zone").selectOption("Europe/Berlin");
  await page.getByLabel("Follow the clock").uncheck();
  await field(page, "Start date").fill("2027-03-01");
  await field(page, "Milling").fill("2");
  await confirm(page, "works new, with 6 machines in 6 work centres", "Import");
  await link(page, "See the plan").click();
  await shows(page.locator(".station-lane .name"), "Milling 1 2");
  await shows(row(page, "G-101"), "queued at Saw");

  await link(page, "Dueline").click();
  await page.locator(".card").waitFor();
  const withoutG101 = monday.replace(/^G-101.*\n/gm, "");
  await drop(page, "works 2027-03-02.csv", withoutG101);
  await page.getByLabel("Also update orders").check();
  await shows(region(page, "Effect"), "From works, this removes G-101.");
  await field(page, "What has left the file is").selectOption({ label: "marked as done" });
  await confirm(page, "works 1 marked as done", "Import");
  await link(page, "See the plan").click();
  await link(page, "Deliveries").click();
  await shows(row(page, "G-101"), "on time");
});

test("a plant is set up from nothing: centres, machines, a changeover, shifts and a service", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  await link(page, "a whole plant").click();
  await field(page, "Name").fill("works");
  await field(page, "Centre").fill("Saw");
  await press(page, "Add work centre");
  await field(group(page, "work centre 2"), "Centre").fill("Milling");
  await field(group(page, "work centre 2"), "Its machines").fill("2");
  await field(page, "Time zone").selectOption("Europe/Berlin");
  await page.getByLabel("Follow the clock").uncheck();
  await field(page, "Start date").fill("2027-03-01");
  await confirm(page, "works would have 3 machines in 2 work centres", "Create plant");

  await press(page, "Settings");
  await field(page, "Work centre").selectOption("Milling");
  await field(page, "Changeover between two families").fill("30m");
  await confirm(page, "Milling: changeover 30m.", "Save work centre");
  await shows(page.locator(".outcome"), "changeover");
  await field(page, "Add a machine").fill("big");
  await press(page, "Remove machine Milling-2");
  await confirm(page, "This removes machine Milling-2", "Save machines");
  await shows(page.locator(".outcome"), "Machine big added, machine Milling-2 removed");
  await field(page, "Work centre").selectOption({ label: "Add a work centre…" });
  await field(page, "Centre").fill("Coating");
  await field(page, "Its machines").fill("unlimited");
  await confirm(page, "Work centre Coating added.", "Add work centre");
  await shows(page.locator(".station-lane .name"), "Saw Milling 1 big Coating");

  await press(page, "Calendar");
  await field(page, "Calendar of").selectOption({ label: "Work centre Milling" });
  await shows(group(page, "Shifts"), "it has those of the plant: Mon-Fri 08:00-16:00");
  await press(page, "Add shift");
  await field(page, "To").fill("22:00");
  await confirm(page, "Milling: shifts Mon-Fri 08:00-22:00.", "Save calendar");
  await shows(page.locator(".outcome"), "shifts");
  await field(page, "Calendar of").selectOption('{"centre":"Milling","machine":"big"}');
  await press(page, "Add downtime");
  for (const [name, text] of Object.entries({
    Date: "2027-03-02",
    From: "10:00",
    "Last day, if another": "2027-03-04",
    To: "12:00",
  })) {
    await field(page, name).fill(text);
  }
  await confirm(page, "downtime Tue 2 Mar 10:00 to Thu 4 Mar 12:00 added", "Save calendar");
  await shows(page.locator(".outcome"), "downtime");
  const { instance } = await daemon.api.getInstance({ name: "works" });
  const milling = instance?.workCentres.find(({ name }) => name === "Milling");
  assert.deepEqual([milling?.changeover, milling?.calendar?.shifts[0]?.end], [1800n, "22:00"]);
  assert.equal(instance?.machines.find(({ name }) => name === "big")?.calendar?.downtime.length, 1);
});

test("a centre that is in use cannot go, and the refusal names no field", async (t) => {
  const page = await visit(t, (await works(t)).url("works"));
  await press(page, "Settings");
  await press(page, "Remove machine Saw");
  await shows(side(page), 'This would leave "Saw" no machine; take the last one down, or remove the centre.');
  await press(page, "Remove work centre");
  await shows(side(page), "nowhere to run; change or remove that order first.");
  assert.doesNotMatch(await side(page).innerText(), /_/);
});

test("selecting an order shows its path, and its routing can be changed", async (t) => {
  const daemon = await works(t);
  const page = await visit(t, daemon.url("works"));
  await shows(page.locator(".station-lane .name"), "Saw Milling 1 2 Coating");
  await bar(page, "G-1", "2").click();
  await shows(
    page.getByRole("list", { name: "Steps" }),
    "1 Saw ready Mon 1 Mar 08:00 to Mon 1 Mar 09:00 1h 2 Milling waiting",
  );
  assert.equal(await page.locator(".on-path").count(), 3);
  assert.equal((await page.locator(".links").getAttribute("d"))?.match(/M/g)?.length, 2);
  await field(page, "Lanes").selectOption({ label: "Selected order only" });
  await eventually(async () => assert.equal(await page.locator(".station-lane").count(), 3));

  await press(page, "Change");
  await field(group(page, "step 2"), "Takes").fill("90m");
  await press(page, "Remove step 3");
  await confirm(page, "This removes step 3 of G-1.", "Save order");
  await shows(page.getByRole("list", { name: "Steps" }), "Mon 1 Mar 10:30 1h30m");
  assert.equal(await page.locator(".on-path").count(), 2);
});

test("a step is pinned by dragging and by keyboard, and a shift is frozen", async (t) => {
  const daemon = await works(t);
  const page = await visit(t, daemon.url("works"));
  await bar(page, "G-2", "1").dragTo(bar(page, "G-1", "1"), { targetPosition: { x: 3, y: 5 }, force: true, steps: 4 });
  await shows(group(page, "Next on Saw, in this order"), "G-2 step 1");
  assert.deepEqual(await pins(daemon), []);
  await confirm(page, "displaces G-1", "Save pins");
  await shows(page.locator(".outcome"), "Pins set");
  assert.deepEqual(await pins(daemon), ["Saw G-2/1"]);

  await row(page, "G-1").click();
  for (const name of ["1 Saw", "Pin it on Saw", "Move G-1 step 1 up", "Save pins"]) {
    await tabTo(page, name);
    await page.keyboard.press("Enter");
  }
  await eventually(async () => assert.deepEqual(await pins(daemon), ["Saw G-1/1", "Saw G-2/1"]));

  await press(page, "Until the shift ends Mon 1 Mar 16:00");
  await confirm(page, "It pins 3 steps.", "Freeze");
  await eventually(async () => assert.equal(await page.locator(".drawing .pin").count(), 5));
  await press(page, "Breakdown");
  await field(page, "What is down").selectOption("Saw");
  await field(page, "Down from now for").fill("1h");
  await shows(region(page, "Effect"), "This ends 3 pins on Saw");
  await press(page, "Pins");
  await field(side(page), "Machine").selectOption("Saw");
  await press(page, "Unpin all");
  await confirm(page, "This unpins G-1 step 1, G-2 step 1, G-3 step 1", "Save pins");
  await eventually(async () => assert.deepEqual(await pins(daemon), []));
});

test("the load names the bottleneck, and what overtime or one more machine there would win", async (t) => {
  const daemon = await works(t);
  daemon.run("add G-4 --route Saw=7h --due 2027-03-01");
  daemon.run("calendar --machine Milling-2 --holiday 2027-03-05");
  const page = await visit(t, `${daemon.url("works")}?load`);
  await shows(
    region(page, "Load"),
    "Saw is the bottleneck. It has 16h of work for 1 machine, and its last step ends Tue 2 Mar 16:00.",
  );
  await shows(page.getByRole("row", { name: /^Saw/ }), "40%");
  await page.getByRole("button", { name: "Milling, Week 9, 1 Mar 2027: 9h of 72h, 4h for late orders" }).waitFor();
  await press(page, "What would help?");
  await shows(page.locator(".offer"), "From now on wins back 1 order");
  await shows(page.locator(".offer"), "2h a day wins back 1 order");
  await press(page, /^From now on/);
  await confirm(page, "wins back G-4 Machine Saw-2 added.", "Add the machine");
  await shows(page.locator(".outcome"), "Machine Saw-2 added; wins back G-4");
  await shows(page.getByRole("row", { name: /^Saw/ }), "2 machines 20%");
  await press(page, "I have read it");
  await confirm(page, "Saw: overtime Mon 1 Mar 16:00 to 18:00", "Book overtime");
  await shows(group(page, "Booked overtime"), "Fri 5 Mar 16:00 to 18:00");
  assert.equal((await daemon.api.getInstance({ name: "works" })).instance?.calendar?.overtime.length, 0);
});

test("late orders get new dates, and the week's deliveries count by the first", async (t) => {
  const daemon = await works(t);
  const page = await visit(t, daemon.url("works"));
  await press(page, "New dates");
  await shows(page.locator(".dates"), "G-3 Mon 1 Mar 24:00 Wed 3 Mar 24:00");
  await press(page, "Promise 1 new date");
  await shows(region(page, "Summary"), "3 on time 0 late");
  daemon.run("done G-1 --at 15:00");
  daemon.run("done G-3 --at 2027-03-02T12:00");
  daemon.run("done G-2 --at 2027-03-08T09:00");
  await link(page, "Deliveries").click();
  await shows(region(page, "Deliveries"), "week 10, 8 Mar 2027");
  await shows(region(page, "Deliveries"), "0% on time 0 of 1 order");
  await press(page, "Earlier");
  await shows(region(page, "Deliveries"), "50% on time 1 of 2 orders");
  await shows(
    row(page, "G-3"),
    "12h late, but by its new date Tue 2 Mar 12:00 Mon 1 Mar 24:00 Customer: Alder, Part: beam",
  );
  const sheet = daemon.readSheet(await download(page, "Download these", daemon));
  assert.deepEqual(
    sheet.map(({ id }) => id),
    ["G-1", "G-3"],
  );
});

test("on a phone, every view and form of a plant fits the screen", async (t) => {
  const page = await visit(t, (await works(t)).url("works"), PHONE);
  for (const name of ["New order", "Pins", "Breakdown", "Calendar", "Settings"]) {
    await press(page, name);
    await page.getByRole("complementary", { name }).waitFor();
    await fitsTheScreen(page);
    await press(page, "Close");
  }
  for (const [view, text] of Object.entries({
    Table: "Shrink",
    Load: "bottleneck",
    Floor: "next: G-1",
    Deliveries: "No order",
  })) {
    await link(page, view).click();
    await shows(page.getByRole("main"), text);
    await fitsTheScreen(page);
  }
});

test("a plant in ticks is charted, quoted and frozen too", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create works --centre Saw --centre Milling");
  daemon.run("add a --route Saw=2 --route Milling=3 --due 9");
  const page = await visit(t, daemon.url("works"));
  await bar(page, "a", "2").waitFor();
  await press(page, "New order");
  await field(page, "Order number").fill("b");
  await field(page, "Copy the steps of").fill("a");
  await press(page, /^a Saw → Milling/);
  await press(page, /^Earliest without displacing an order \d/);
  await press(page, "Promise");
  await shows(row(page, "b"), "promised");
  await press(page, "Pins");
  await field(page, "Until").fill("1");
  await confirm(page, "It pins 1 step.", "Freeze");
  await shows(page.locator(".outcome"), "Pins set");
});

test("a sync names the step that has left the file, before it removes it", async (t) => {
  const page = await visit(t, (await works(t)).url("works"));
  await row(page, "G-1").waitFor();
  const rows = ["G-1,1,Saw,1", "G-1,3,Coating,4", "G-2,1,Saw,2", "G-2,2,Milling,3", "G-3,1,Saw,6", "G-3,2,Milling,4"];
  await drop(page, "open.csv", ["job,op,centre,hours,due", ...rows.map((it) => `${it},2027-03-01`)].join("\n"));
  await field(page, "Column centre").selectOption({ label: "Work centre" });
  await page.getByLabel("Also update orders").check();
  await shows(region(page, "Reading"), "To update a plant, choose the column that has its “Step”");
  await field(page, "Column op").selectOption({ label: "Step" });
  await shows(region(page, "Effect"), "works 1 updated");
  await shows(page.getByRole("list", { name: "Notes" }), "G-1");
});
