/** `npm run measure`: how the page does with 50,000 jobs. It prints figures and judges none. */

import { test } from "node:test";
import type { Page } from "playwright-core";
import { Daemon, download, field, press, visit } from "./support";

const JOBS = 50_000;
const ROUNDS = 10;
const MONDAY = Date.parse("2027-03-01T08:00+01:00") / 1000;

interface Order {
  id: string;
  processingTime: bigint;
  due: bigint;
  labels: { lot: string };
}

function order(at: number): Order {
  return {
    id: `order-${at}`,
    processingTime: BigInt(60 * (5 + ((at * 37) % 55))),
    due: BigInt(MONDAY + 3600 * (8 + ((at * 7919) % 45_000))),
    labels: { lot: String(at % 997) },
  };
}

const ORDERS = Array.from({ length: JOBS }, (_, at) => order(at));

function report(what: string, times: number[]): void {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share: number): string => `${sorted[Math.floor((times.length - 1) * share)]?.toFixed(0)} ms`;
  console.log(`${what}: ${times.length === 1 ? at(1) : `median ${at(0.5)}, 95% ${at(0.95)}, worst ${at(1)}`}`);
}

/** The time from `act` to the first frame in which the first match of `selector` holds `text`. */
async function until(page: Page, selector: string, text: string, act: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await act();
  await page.waitForFunction((it) => document.querySelector(it.selector)?.textContent?.includes(it.text), {
    selector,
    text,
  });
  return performance.now() - began;
}

async function rounds(measure: (round: number) => Promise<number>): Promise<number[]> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await measure(round));
  return times;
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

test("a plan of 50,000 jobs", async (t) => {
  const daemon = await new Daemon(t).start();
  const calendar = { shifts: [{ weekdays: [1, 2, 3, 4, 5], start: "06:00", end: "22:00" }] };
  await daemon.api.createInstance({
    name: "mill",
    timeZone: "Europe/Berlin",
    clock: BigInt(MONDAY),
    calendar,
    jobs: ORDERS,
  });
  let open = JOBS;
  const add = (): Promise<unknown> => daemon.api.addJob({ instance: "mill", job: order(open++) });
  const page = await visit(t, daemon.url());
  const heading = (text: string, act: () => Promise<unknown>): Promise<number> => until(page, ".jobs h2", text, act);
  const search = (text: string): Promise<void> => field(page, "Search jobs").fill(text);
  const go = (view: string): Promise<unknown> => page.goto(`${daemon.url("mill")}?${view}`);

  report("opening the plan", [await heading("50,000", () => go(""))]);
  const writes = await rounds(async () => {
    // The page rests after each reading, and a single write is to be measured.
    await page.waitForTimeout(500);
    return heading((open + 1).toLocaleString("en"), add);
  });
  report("write to screen", writes);
  const searches = await rounds(async (round) => {
    await heading("50,010 jobs", () => search(""));
    return heading("1 of", () => search(`order-4000${round}`));
  });
  report("search", searches);
  await search("");
  const sorts = await rounds((round) => {
    const column = round % 2 === 0 ? "Job" : "Due";
    return until(page, "[aria-sort]", column, () => page.getByLabel(`Sort by ${column}`).dispatchEvent("click"));
  });
  report("sort", sorts);
  const loads = await rounds(async () => {
    await heading("50,010", () => go(""));
    return until(page, ".load tbody", "Week 9", () => go("load"));
  });
  report("load view", loads);
  await go("");
  report("frames, scrolling", await scroll(page));
  const writer = setInterval(add, 50);
  report("frames, scrolling under 20 writes a second", await scroll(page));
  clearInterval(writer);
  await heading(open.toLocaleString("en"), async () => {});
  report("download as XLSX", [await until(page, "h1", "mill", () => download(page, "Download", daemon))]);
});

test("a file of 50,000 orders", async (t) => {
  const toLine = ({ id, processingTime, due }: Order): string =>
    `${id},${processingTime / 60n},${new Date(Number(due) * 1000).toISOString()}`;
  const buffer = Buffer.from(["job,minutes,due", ...ORDERS.map(toLine)].join("\n"));
  const page = await visit(t, (await new Daemon(t).start()).url());
  const choose = (): Promise<void> =>
    field(page, "Choose a file").setInputFiles({ name: "mill.csv", mimeType: "text/csv", buffer });
  report("what an import would change", [await until(page, ".result", "50,000 added", choose)]);
  report("the import", [await until(page, ".step h2", "Imported", () => press(page, "Import"))]);
});
