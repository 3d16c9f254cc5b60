/** The chart puts things where they belong, and can be moved about at any size of plan. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon, edges, eventually, mill, near, press, region, row, shows, visit } from "./support";

test("bars, due dates, closed time and now share one scale", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  // The shaft runs from 08:00 to 10:00, and is due at 11:00.
  await eventually(async () => {
    const [eight, ten] = await edges(page, ".bar");
    const at = (hour: number): number => eight + ((hour - 8) * (ten - eight)) / 2;
    const [left, right] = await edges(page, ".due");
    near((left + right) / 2, at(11));
    near(Number((await page.locator(".now").getAttribute("transform"))?.match(/[\d.]+/)), at(8));
    const night = (await page.locator(".drawing .closed").getAttribute("d"))?.split("M").at(-1);
    near(Number.parseFloat(night ?? ""), at(16));
  });
  daemon.run("down --for 30m");
  await eventually(async () => {
    const [start] = await edges(page, ".bar");
    near(Number((await page.locator(".drawing .closed").getAttribute("d"))?.match(/H([\d.]+)/)?.[1]), start);
    await shows(row(page, "shaft"), "08:30");
  });
});

test("buttons, keys, the wheel and dragging zoom and pan", async (t) => {
  const page = await visit(t, (await mill(t)).url("mill"));
  await row(page, "shaft").waitFor();
  const flange = (): Promise<[number, number]> => edges(page, ".bar >> nth=1");
  const [left, right] = await flange();
  const width = (times: number): Promise<void> =>
    eventually(() => flange().then(([from, to]) => near(to - from, (right - left) * times)));
  await press(page, "Zoom out");
  await width(1 / 1.5);
  await page.getByRole("group", { name: "Gantt chart" }).press("+");
  await width(1);
  await page.mouse.move(900, 260);
  await page.mouse.down();
  await page.mouse.move(1000, 260, { steps: 5 });
  await page.mouse.up();
  await eventually(async () => near((await flange())[0], left + 100));
  assert.equal(await page.getByRole("complementary").count(), 0, "a drag selects nothing");
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, 20);
  await page.keyboard.up("Control");
  await width(Math.exp(-0.2));
  await press(page, "Fit");
  await width(1);
});

test("on a tablet, two fingers zoom and a tap selects", async (t) => {
  const tablet = { viewport: { width: 820, height: 1180 }, hasTouch: true };
  const page = await visit(t, (await mill(t)).url("mill"), tablet);
  const [left, right] = await edges(page, ".bar");
  const screen = await page.context().newCDPSession(page);
  const fingers = (...places: number[]): { x: number; y: number }[] => places.map((x) => ({ x, y: 450 }));
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(300, 700) });
  await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(300, 500) });
  await eventually(() => edges(page, ".bar").then(([from, to]) => near(to - from, (right - left) / 2)));
  // Fingers that lift while moving would start a fling, which swallows the next tap.
  await screen.send("Input.dispatchTouchEvent", {
    type: "touchEnd",
    touchPoints: [],
    timestamp: Date.now() / 1000 + 0.2,
  });
  await page.locator(".row").nth(1).tap();
  await page.getByRole("complementary").getByRole("heading", { name: "flange" }).waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 820);
});

test("of 50,000 jobs only those in sight are on the page, and any can be found", async (t) => {
  const daemon = await new Daemon(t).start();
  const jobs = Array.from({ length: 50_000 }, (_, at) => ({
    id: `job-${at}`,
    processingTime: 10n,
    due: BigInt(10 * at + 10),
    labels: { batch: `lot${at % 1000}x` },
  }));
  await daemon.api.createInstance({ name: "press", jobs });
  const page = await visit(t, daemon.url("press"));
  await shows(region(page, "Summary"), "50,000 on time");
  await shows(page.getByRole("log"), "job-7 and 49,992 more");
  assert((await page.locator("*").count()) < 1500);
  await page.getByRole("group", { name: "Job table" }).press("End");
  await shows(row(page, "job-49999"), "499990 500000 500000");
  await shows(page.locator(".row .name"), "job-49999");
  await shows(region(page, "Chart"), "to 50,000 of 50,000");
  await page.getByLabel("Search jobs").fill("LOT123x");
  await shows(region(page, "Jobs"), "50 of 50,000 jobs");
  await page.getByLabel("Search jobs").fill("");
  await page.getByLabel("Show").selectOption("Late");
  daemon.run("add rush --takes 10 --due 10 --mandatory");
  await shows(region(page, "Jobs"), "1 of 50,001 jobs");
  await shows(row(page, "job-0"), "late");
});
