/** Sales finds an order, learns when it ships, and quotes and promises a new one. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { field, fitsTheScreen, group, link, PHONE, press, region, row, shows, side, visit, works } from "./support";

test("any order is found from the first page, with its ship date, where it is and why it is late", async (t) => {
  const daemon = await works(t);
  daemon.run("start G-1");
  daemon.run("done G-2");
  daemon.run("create press");
  daemon.run("add press P-7 --takes 5 --due 9 --label Customer=Alder");
  const page = await visit(t, daemon.url(), PHONE);
  const search = field(page, "Find an order");
  await search.fill("alder");
  await shows(region(page, "Found").getByRole("rowheader"), "P-7 G-1 G-3");
  await shows(row(page, "G-1"), "on time Mon 1 Mar 15:00 Mon 1 Mar 24:00 Running on Saw, step 1 of 3");
  await fitsTheScreen(page);
  await search.fill("shaft");
  await shows(row(page, "G-2"), "Delivered");
  await search.fill("nobody");
  await shows(region(page, "Found"), "No order has that");
  await search.fill("g-3");
  await link(page, "G-3").click();
  await shows(side(page), "late Now Queued at Saw, step 1 of 2 Ships Tue 2 Mar 11:00");
  await shows(
    region(page, "Why it is late"),
    "It is too long for the time left: even alone, it would end on Tue 2 Mar 11:00.",
  );
});

test("an order with typed steps is quoted, and promised for that date", async (t) => {
  const daemon = await works(t);
  const page = await visit(t, daemon.url("works"));
  await press(page, "New order");
  await field(page, "Order number").fill("Q-1");
  await field(group(page, "step 1"), "Work centre").selectOption("Milling");
  await field(group(page, "step 1"), "Takes").fill("1h");
  await page.getByText("Wait, family and machines").click();
  await field(page, "Wait after it").fill("1d");
  await press(page, "Add step");
  await shows(side(page), "Give step 2 a work centre and a length.");
  await field(group(page, "step 2"), "Work centre").selectOption("Coating");
  await field(group(page, "step 2"), "Takes").fill("2h");
  await field(page, "Customer").fill("Larch");
  // Milled by 09:00, a day's wait, coated by 11:00, and four hours to spare.
  await press(page, "Earliest without displacing an order Tue 2 Mar 15:00");
  await shows(region(page, "Promise"), "Would be on time; displaces no order");
  await press(page, "Promise");
  await shows(row(page, "Q-1"), "promised queued at Milling Tue 2 Mar 11:00 Tue 2 Mar 15:00 Customer: Larch");
});

test("a copied routing has whole lengths, also where the order that it is copied from was paused", async (t) => {
  const daemon = await works(t);
  daemon.run("start G-2");
  daemon.run("pause G-2 --at 09:30");
  const page = await visit(t, daemon.url("works"));
  await press(page, "New order");
  await field(page, "Order number").fill("Q-2");
  await field(page, "Copy the steps of").fill("shaft");
  await press(page, /^G-2 Saw → Milling/);
  await press(page, /^Earliest that can be promised \w/);
  await press(page, "Promise");
  await shows(page.locator(".outcome"), "Q-2 promised");
  const { job } = await daemon.api.getJob({ instance: "works", jobId: "Q-2" });
  const steps = job?.job?.steps.map(({ workCentre, processingTime }) => `${workCentre} ${processingTime}`);
  assert.deepEqual(steps, ["Saw 7200", "Milling 10800"]);
});
