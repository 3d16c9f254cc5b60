/** An operator works from the page of one machine or centre, on a phone and with a floor token. */

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Locator, Page } from "playwright-core";
import {
  confirm,
  Daemon,
  field,
  fitsTheScreen,
  link,
  PHONE,
  press,
  region,
  shows,
  signIn,
  visit,
  works,
} from "./support";

function card(page: Page, name: string): Locator {
  return page.getByRole("article", { name });
}

test("with a floor token, a step is started, paused, given its work left and done", async (t) => {
  const daemon = new Daemon(t);
  const planner = daemon.run("token add planner --tokens tokens.jsonl");
  const tablet = daemon.run("token add tablet --floor --tokens tokens.jsonl");
  await works(t, await daemon.start("--tokens", "tokens.jsonl"), planner);
  const page = await visit(t, daemon.url("works"), PHONE);
  await signIn(page, tablet);
  await page.getByRole("button", { name: "Breakdown" }).waitFor();
  assert.deepEqual(await page.locator(".toolbar .buttons > *").allInnerTexts(), ["Breakdown", "Download"]);
  await link(page, "Floor").click();
  await link(page, "Saw next: G-1").click();

  const first = card(page, "G-1 step 1");
  await shows(first, "Customer: Alder, Part: gear The part is ready");
  await fitsTheScreen(page);
  const start = first.getByRole("button", { name: "Start" });
  assert(((await start.boundingBox())?.height ?? 0) >= 60);
  await start.dblclick({ delay: 100 });
  await shows(first, "Running since 08:00, until 09:00");
  daemon.runAs(planner, "advance 08:20");
  await shows(page.locator(".station > header"), "08:20");
  await press(page, "Pause");
  await confirm(page, "with 40m left", "Pause it");
  await shows(first, "Paused, half made");
  await press(page, "Start");
  await shows(first, "Running since");
  await press(page, "Work left");
  await field(page, "Work that is left").fill("10m");
  await press(page, "Save work left");
  await shows(first, "until 08:30");

  await press(page, "Breakdown");
  await field(page, "Down from now for").fill("5m");
  await press(page, "Report breakdown");
  await shows(region(page, "Saw"), "Down until Mon 1 Mar 08:25");
  await press(page, "It is back early");
  await press(page, "End the breakdown now");
  await shows(page.locator(".outcome"), "Machine Saw is back");
  await press(page, "Breakdown");

  await press(page, "Start");
  await shows(first, "Running since");
  await press(page, "Done");
  await press(page, "Yes, it is done");
  await shows(page.locator(".outcome"), "G-1 step 1 done");
  await shows(page.getByRole("article").first(), "Next G-2 step 1");
});

test("a centre's page says where each part is, asks before an early start, and prints as a day's list", async (t) => {
  const daemon = await works(t);
  daemon.run("start G-1");
  const page = await visit(t, `${daemon.url("works")}?centre=Milling`);
  const waiting = card(page, "G-1 step 2");
  await shows(waiting, "Still running on Saw (step 1); expected 09:00");
  await waiting.getByRole("button", { name: "Start" }).click();
  await shows(waiting, "Start it all the same?");
  daemon.run("done G-1 --step 1 --at 09:00");
  await shows(waiting, "The part is ready");

  await page.emulateMedia({ media: "print" });
  const paper = (await page.locator("body").innerText()).replace(/\s+/g, " ");
  assert.match(paper, /^Milling-1, Mon 1 Mar 2027 .* Milling-2, Mon 1 Mar 2027/);
  assert.match(paper, /☐ G-1 step 2 Customer: Alder, Part: gear 09:00 11:00 2h The part is ready then to Coating/);
  assert.doesNotMatch(paper, /G-3|Work left/);

  await page.emulateMedia({ media: "screen" });
  await page.goto(`${daemon.url("works")}?centre=Coating`);
  await shows(card(page, "G-1 step 3"), "Still queued at Milling (step 2); expected 11:00");
  await page.goto(`${daemon.url("works")}?machine=gone`);
  await shows(page.getByRole("main"), "works has no machine called gone.");
});

test("where the clock runs by itself, a floor token reports that all machines are down, and back", async (t) => {
  const daemon = new Daemon(t);
  const planner = daemon.run("token add planner --tokens tokens.jsonl");
  const tablet = daemon.run("token add tablet --floor --tokens tokens.jsonl");
  await daemon.start("--tokens", "tokens.jsonl");
  daemon.runAs(planner, "create works --centre Saw --time-zone UTC --follow-clock");
  daemon.runAs(planner, "add G-1 --route Saw=1h --due +3h");
  const page = await visit(t, daemon.url("works"));
  await signIn(page, tablet);
  // The clock moves on between the page's reading of it and each write.
  await page.route("**/SetCalendar", (route) => setTimeout(() => route.continue(), 1100));
  await press(page, "Breakdown");
  await field(page, "What is down").selectOption({ label: "All machines" });
  await field(page, "Down from now for").fill("1d");
  await confirm(page, "1 late order instead of 0", "Report breakdown");
  await press(page, "It is back early");
  await confirm(page, "wins back G-1", "End the breakdown now");
  await shows(region(page, "Summary"), "1 on time 0 late");
  assert.doesNotMatch(await page.locator(".outcome").innerText(), /differs/);
});
