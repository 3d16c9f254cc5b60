/** `npm run measure`: how the page does with 50,000 jobs. It prints figures and judges none. */

import { test } from "node:test";
import type { Page } from "playwright-core";
import { Daemon, visit } from "./support";

const JOBS = 50_000;
const MONDAY = Date.parse("2027-03-01T08:00+01:00") / 1000;

function spread(times: number[]): string {
  const at = (share: number): string =>
    times.toSorted((a, b) => a - b)[Math.floor((times.length - 1) * share)]?.toFixed(0) ?? "";
  return `median ${at(0.5)} ms, 95% ${at(0.95)} ms, worst ${at(1)} ms`;
}

async function until(page: Page, text: string, act: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await act();
  await page.waitForFunction((wanted) => document.querySelector(".jobs h2")?.textContent?.startsWith(wanted), text);
  return performance.now() - began;
}

/** The time between frames while the chart scrolls three rows in each. */
function scroll(page: Page): Promise<number[]> {
  return page.locator(".chart .scroller").evaluate(async (chart) => {
    const times: number[] = [];
    for (let before = await new Promise(requestAnimationFrame); times.length < 300; ) {
      chart.scrollBy(0, 84);
      const now = await new Promise(requestAnimationFrame);
      times.push(now - before);
      before = now;
    }
    return times;
  });
}

test("50,000 jobs", async (t) => {
  const daemon = await new Daemon(t).start();
  const job = (at: number) => ({
    id: `order-${at}`,
    processingTime: BigInt(60 * (5 + ((at * 37) % 55))),
    due: BigInt(MONDAY + 3600 * (8 + ((at * 7919) % 45_000))),
    labels: { lot: String(at % 997) },
  });
  const calendar = { shifts: [{ weekdays: [1, 2, 3, 4, 5], start: "06:00", end: "22:00" }] };
  const jobs = Array.from({ length: JOBS }, (_, at) => job(at));
  await daemon.api.createInstance({ name: "mill", timeZone: "Europe/Berlin", clock: BigInt(MONDAY), calendar, jobs });
  let open = JOBS;
  const add = (): Promise<unknown> => daemon.api.addJob({ instance: "mill", job: job(open++) });

  const page = await visit(t, daemon.url());
  console.log(`first plan: ${(await until(page, "50,000", () => page.goto(daemon.url("mill")))).toFixed(0)} ms`);
  const [writes, searches]: [number[], number[]] = [[], []];
  for (let round = 0; round < 10; round++) {
    await page.waitForTimeout(500);
    writes.push(await until(page, (open + 1).toLocaleString("en"), add));
  }
  for (let round = 0; round < 10; round++) {
    searches.push(await until(page, "1 of", () => page.getByLabel("Search jobs").fill(`order-4000${round}`)));
    await until(page, "50,010", () => page.getByLabel("Search jobs").fill(""));
  }
  console.log(`write to screen: ${spread(writes)}\nsearch: ${spread(searches)}`);
  console.log(`frames, scrolling: ${spread(await scroll(page))}`);
  const writer = setInterval(add, 50);
  console.log(`frames, scrolling under 20 writes a second: ${spread(await scroll(page))}`);
  clearInterval(writer);
  await until(page, open.toLocaleString("en"), async () => {});
});
