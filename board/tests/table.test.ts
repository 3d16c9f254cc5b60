/** A book like a real shop's reads well: long ids, odd lengths, dates years apart, and late jobs that run last. */

import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import type { Page } from "playwright-core";
import { eventually, mill, press, region, row, shows, visit } from "./support";

const MONDAY = Date.parse("2027-03-01T08:00+01:00") / 1000;
const LAPTOP = { viewport: { width: 1536, height: 860 } };

async function openBusyMill(t: TestContext): Promise<Page> {
  const daemon = await mill(t);
  const add = Array.from({ length: 200 }, (_, at) => ({
    id: `WO-58281/${at + 1}.01/20`,
    processingTime: BigInt(at === 0 ? 391_932 : 3888 + 37 * at),
    due: BigInt(MONDAY + 86_400 * (400 - at)),
  }));
  await daemon.api.editJobs({ instance: "mill", add });
  daemon.run("add forgotten --takes 1h --due 2025-06-30");
  return visit(t, daemon.url("mill"), LAPTOP);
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
