/** `npm run measure`: how the page does with 50,000 jobs, and with 20,000 steps. It prints figures and judges none. */

import { test } from "node:test";
import type { Page } from "playwright-core";
import { Daemon, download, field, press, visit } from "./support";

const ROUNDS = 10;
const MONDAY = Date.parse("2027-03-01T08:00+01:00") / 1000;
/** A plant holds 20,000 steps unless it is told otherwise, and the writes add more. */
const LIMITS = ["--max-general-jobs", "30000"];

interface Order {
  id: string;
  processingTime?: bigint;
  steps?: { id: string; workCentre: string; processingTime: bigint }[];
  due: bigint;
  labels: { lot: string };
}

function job(at: number): Order {
  return {
    id: `order-${at}`,
    processingTime: BigInt(60 * (5 + ((at * 37) % 55))),
    due: BigInt(MONDAY + 3600 * (8 + ((at * 7919) % 45_000))),
    labels: { lot: String(at % 997) },
  };
}

const CENTRES = Array.from({ length: 12 }, (_, at) => `Centre ${at + 1}`);

/** Four steps of about two hours each, on 36 machines, with dates that not all can keep. */
function order(at: number): Order {
  const steps = [0, 1, 2, 3].map((step) => ({
    id: String(10 * (step + 1)),
    workCentre: CENTRES[(at * 5 + step * (1 + (at % 3))) % CENTRES.length] ?? "",
    processingTime: BigInt(60 * (20 + ((at * 37 + step * 53) % 200))),
  }));
  const due = BigInt(MONDAY + 3600 * (24 + ((at * 7919) % 2100)));
  return { id: `order-${at}`, steps, due, labels: { lot: String(at % 997) } };
}

function toIso(time: bigint): string {
  return new Date(Number(time) * 1000).toISOString();
}

const BOOK = {
  name: "50,000 jobs",
  noun: "job",
  orders: Array.from({ length: 50_000 }, (_, at) => job(at)),
  next: job,
  setup: {},
  header: "job,minutes,due",
  toLines: ({ id, processingTime = 0n, due }: Order) => [`${id},${processingTime / 60n},${toIso(due)}`],
};

const PLANT = {
  name: "20,000 steps",
  noun: "order",
  orders: Array.from({ length: 5000 }, (_, at) => order(at)),
  next: order,
  setup: {
    workCentres: CENTRES.map((name) => ({ name })),
    machines: CENTRES.flatMap((workCentre) => [1, 2, 3].map((at) => ({ name: `${workCentre}-${at}`, workCentre }))),
  },
  header: "job,step,centre,minutes,due",
  toLines: ({ id, steps = [], due }: Order) =>
    steps.map((step) => `${id},${step.id},${step.workCentre},${step.processingTime / 60n},${toIso(due)}`),
};

function report(what: string, times: number[]): void {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share: number): string => `${sorted[Math.floor((times.length - 1) * share)]?.toFixed(0)} ms`;
  console.log(`${what}: ${times.length === 1 ? at(1) : `median ${at(0.5)}, 95% ${at(0.95)}, worst ${at(1)}`}`);
}

/** The time from `act` to the first frame in which the first match of `selector` holds `text`. */
async function until(page: Page, selector: string, text: string, act: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await act();
  await page.waitForFunction(
    (it) => document.querySelector(it.selector)?.textContent?.includes(it.text),
    { selector, text },
    { timeout: 120_000 },
  );
  return performance.now() - began;
}

async function rounds(measure: (round: number) => Promise<number>): Promise<number[]> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await measure(round));
  return times;
}

/** The time between frames while the chart scrolls 84 pixels in each, and back to the top at its end. */
function scroll(page: Page): Promise<number[]> {
  return page.locator(".chart .scroller").evaluate(async (chart) => {
    const times: number[] = [];
    for (let before = await new Promise(requestAnimationFrame); times.length < 300; ) {
      const isAtEnd = chart.scrollTop + chart.clientHeight >= chart.scrollHeight - 1;
      chart.scrollBy(0, isAtEnd ? -chart.scrollTop : 84);
      const now = await new Promise(requestAnimationFrame);
      times.push(now - before);
      before = now;
    }
    return times;
  });
}

for (const { name, noun, orders, next, setup, header, toLines } of [BOOK, PLANT]) {
  const size = orders.length.toLocaleString("en");

  test(`a plan of ${name}`, async (t) => {
    const daemon = await new Daemon(t).start(...LIMITS);
    const calendar = { shifts: [{ weekdays: [1, 2, 3, 4, 5], start: "06:00", end: "22:00" }] };
    await daemon.api.createInstance({
      name: "mill",
      timeZone: "Europe/Berlin",
      clock: BigInt(MONDAY),
      calendar,
      jobs: orders,
      ...setup,
    });
    let open = orders.length;
    const add = (): Promise<unknown> => daemon.api.addJob({ instance: "mill", job: next(open++) });
    const total = (): string => open.toLocaleString("en");
    const page = await visit(t, daemon.url());
    const heading = (text: string, act: () => Promise<unknown>): Promise<number> => until(page, ".jobs h2", text, act);
    const search = (text: string): Promise<void> => field(page, `Search ${noun}s`).fill(text);
    const go = (view: string): Promise<unknown> => page.goto(`${daemon.url("mill")}?${view}`);

    report("opening the plan", [await heading(size, () => go(""))]);
    const answers: number[] = [];
    const writes = await rounds(async () => {
      // The page rests after each reading, and a single write is to be measured.
      await page.waitForTimeout(500);
      const began = performance.now();
      return heading((open + 1).toLocaleString("en"), () => add().then(() => answers.push(performance.now() - began)));
    });
    report("write to screen", writes);
    report("of that, until the daemon answers", answers);
    const searches = await rounds(async (round) => {
      await heading(`${total()} ${noun}s`, () => search(""));
      return heading("1 of", () => search(`order-${orders.length - 1 - round}`));
    });
    report("search", searches);
    await search("");
    const sorts = await rounds((round) => {
      const column = round % 2 === 0 ? (noun === "job" ? "Job" : "Order") : "Due";
      return until(page, "[aria-sort]", column, () => page.getByLabel(`Sort by ${column}`).dispatchEvent("click"));
    });
    report("sort", sorts);
    const loads = await rounds(async () => {
      await heading(total(), () => go(""));
      return until(page, "[aria-label=Load] tbody", noun === "job" ? "Week 9" : "%", () => go("load"));
    });
    report("load view", loads);
    await go("");
    report("frames, scrolling", await scroll(page));
    const pending: Promise<unknown>[] = [];
    // A plant cannot take so many new orders, each of which is a search, so there the writes change a label.
    const relabel = (): Promise<unknown> =>
      daemon.api.updateJob({ instance: "mill", update: { id: "order-1", labels: { lot: String(pending.length) } } });
    const writer = setInterval(() => pending.push(noun === "job" ? add() : relabel()), 50);
    report("frames, scrolling under 20 writes a second", await scroll(page));
    clearInterval(writer);
    await Promise.all(pending);
    await heading(total(), async () => {});
    report("download as XLSX", [await until(page, "h1", "mill", () => download(page, "Download", daemon))]);
  });

  test(`a file of ${name}`, async (t) => {
    const buffer = Buffer.from([header, ...orders.flatMap(toLines)].join("\n"));
    const page = await visit(t, (await new Daemon(t).start()).url());
    const choose = (): Promise<void> =>
      field(page, "Choose a file").setInputFiles({ name: "mill.csv", mimeType: "text/csv", buffer });
    let lastChoice = choose;
    if (noun === "order") {
      await choose();
      await page.getByLabel("One plant").check();
      await field(page, "Column step").selectOption("step");
      await field(page, "Column centre").selectOption("machine");
      await until(page, ".result", "12 machines", async () => {});
      lastChoice = () => field(page, "Machines").fill("3");
    }
    report("what an import would change", [
      await until(page, ".result", noun === "order" ? "36 machines" : `${size} added`, lastChoice),
    ]);
    report("the import", [await until(page, ".form-part h2", "Imported", () => press(page, "Import"))]);
  });
}
