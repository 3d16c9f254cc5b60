/** A book like a real shop's reads well: long ids, odd lengths, dates years apart, and late jobs that run last. */

import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import type { BrowserContextOptions, Page } from "playwright-core";
import {
  download,
  eventually,
  field,
  fitsTheScreen,
  mill,
  PHONE,
  press,
  region,
  row,
  shows,
  side,
  visit,
  works,
} from "./support";

const MONDAY = Date.parse("2027-03-01T08:00+01:00") / 1000;
const LAPTOP = { viewport: { width: 1536, height: 860 } };

async function openBusyMill(t: TestContext, screen: BrowserContextOptions = LAPTOP): Promise<Page> {
  const daemon = await mill(t);
  const add = Array.from({ length: 200 }, (_, at) => ({
    id: `WO-58281/${at + 1}.01/20`,
    processingTime: BigInt(at === 0 ? 391_932 : 3888 + 37 * at),
    due: BigInt(MONDAY + 86_400 * (400 - at)),
  }));
  await daemon.api.editJobs({ instance: "mill", add });
  daemon.run("add forgotten --takes 1h --due 2025-06-30");
  return visit(t, daemon.url("mill"), screen);
}

function idsBeginWith(page: Page, ids: string[]): Promise<void> {
  return eventually(async () => {
    assert.deepEqual((await page.getByRole("rowheader").allInnerTexts()).slice(0, ids.length), ids);
  });
}

test("the table sorts up, down and back, and can fill the page", async (t) => {
  const page = await openBusyMill(t);
  await idsBeginWith(page, ["shaft", "flange"]);
  assert((await page.getByRole("rowheader").count()) >= 8);
  await press(page, "Sort by Job");
  await idsBeginWith(page, ["flange", "forgotten", "housing", "shaft", "WO-58281/1.01/20", "WO-58281/2.01/20"]);
  await press(page, "Sort by Job");
  await idsBeginWith(page, ["WO-58281/200.01/20"]);
  await page.getByRole("link", { name: "Enlarge" }).click();
  await eventually(async () => assert((await page.getByRole("rowheader").count()) > 20));
  await page.getByRole("group", { name: "Job table" }).press("Home");
  await shows(page.getByRole("complementary").getByRole("heading"), "WO-58281/200.01/20");
  await press(page, "Sort by Job");
  await idsBeginWith(page, ["shaft", "flange"]);
});

test("no cell is cut off, and dates that are years apart all have their year", async (t) => {
  const page = await openBusyMill(t);
  await shows(row(page, "shaft"), "Mon 1 Mar 2027 11:00");
  await press(page, "Sort by Takes");
  await press(page, "Sort by Takes");
  await shows(row(page, "WO-58281/1.01/20"), "108h52m12s");
  const cut = await page
    .locator(".jobs tbody :is(th, td)")
    .evaluateAll((cells) => cells.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent));
  assert.deepEqual(cut, []);
  await shows(region(page, "Summary"), "Proven best");
});

test("the late jobs are one press away in the chart, although they run last", async (t) => {
  const page = await openBusyMill(t);
  await shows(page.getByRole("navigation", { name: "Whole plan" }), "203 on time");
  assert.equal(await page.locator(".row.late").count(), 0);
  await page.getByRole("button", { name: "1 late" }).press("Enter");
  await shows(page.locator(".row.late .name"), "forgotten");
  await shows(row(page, "forgotten"), "Mon 30 Jun 2025 24:00");
});

/** The table's rows, each with the cells of these columns. */
async function cellsOf(page: Page, names: string[]): Promise<string[]> {
  const headings = await page.getByRole("columnheader").allInnerTexts();
  const rows = await page.locator(".jobs tbody tr").all();
  const texts = await Promise.all(rows.map((it) => it.locator("th, td").allInnerTexts()));
  return texts
    .map((cells) => names.map((name) => cells[headings.indexOf(name)]?.replace(/^[►★✓▲✕]\s*/, "")).join(" | "))
    .sort();
}

test("the download has the table's states and times, for a work centre and for a plant", async (t) => {
  const daemon = await works(t, await mill(t));
  daemon.run("add mill odd --takes 1h7m41s --due 09:00");
  daemon.run("update mill shaft --takes 1h59m59s");
  daemon.run("update works G-1 --step 2 --takes 1h7m41s");
  const page = await visit(t, `${daemon.url("mill")}?table`);
  await row(page, "odd").waitFor();
  const jobs = daemon.readSheet(await download(page, "Download", daemon));
  assert.deepEqual(
    await cellsOf(page, ["Job", "State", "Start", "Finish"]),
    jobs.map(({ id, state, start, finish }) => [id, state, start, finish].join(" | ")).sort(),
  );

  await page.goto(`${daemon.url("works")}?table`);
  await row(page, "G-1").waitFor();
  const orders = daemon.readSheet(await download(page, "Download", daemon));
  assert.deepEqual(
    await cellsOf(page, ["Order", "State", "Ships"]),
    orders.map(({ order, state, ships }) => [order, state, ships].join(" | ")).sort(),
  );
});

test("a job that is selected after a zoom is brought into sight", async (t) => {
  const page = await openBusyMill(t);
  for (let times = 0; times < 3; times++) await press(page, "Zoom in");
  await page.getByRole("group", { name: "Job table" }).press("End");
  await shows(side(page).getByRole("heading"), "forgotten");
  await eventually(async () => {
    const left = Number(await page.locator(".drawing .late .bar").getAttribute("x"));
    assert(left > 0 && left < 600, `its bar is at ${left}`);
  });
});

test("a phone has whole ids and a wide search box, and on its side the panel is on the screen", async (t) => {
  const page = await openBusyMill(t, PHONE);
  await field(page, "Search jobs").fill("WO-58281/1");
  await row(page, "WO-58281/199.01/20").waitFor();
  assert(((await field(page, "Search jobs").boundingBox())?.width ?? 0) > 300);
  const ids = page.locator(".jobs tbody th, .row .name span");
  assert.deepEqual(
    await ids.evaluateAll((all) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent)),
    [],
  );
  await page.setViewportSize({ width: 844, height: 390 });
  await press(page, "Breakdown");
  const box = await side(page).boundingBox();
  assert(box && box.y >= 0 && box.y + box.height <= 390 && box.x + box.width <= 844);
  await fitsTheScreen(page);
});
