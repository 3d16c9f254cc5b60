/** A real daemon on loopback and a real Chromium, both of which end with their test. */

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, type TestContext } from "node:test";
import { createClient } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import type { Api } from "../src/daemon/api";
import { SchedulerService } from "../src/generated/dueline/v1/scheduler_pb";

const BINARY = resolve(process.env.DUELINE_BIN ?? "../target/debug/dueline");

/** Long enough for a busy computer. Only a failing test waits this long. */
const PATIENCE_MS = 30_000;

/** Chromium takes this name for loopback, but does not trust it as it does localhost: like a plant's LAN. */
export const LAN_NAME = "plant.test";

export class Daemon {
  /** It stays the same across restarts. */
  address = "127.0.0.1:0";
  private process: ChildProcess | undefined;
  private readonly folder = mkdtempSync(join(tmpdir(), "dueline-board-"));

  constructor(t: TestContext) {
    t.after(async () => {
      await this.kill();
      rmSync(this.folder, { recursive: true });
    });
  }

  async start(...flags: string[]): Promise<this> {
    const serve = ["serve", "--listen", this.address, "--store", "store.db", ...flags];
    const child = spawn(BINARY, serve, { cwd: this.folder, env: {}, stdio: ["ignore", "ignore", "pipe"] });
    this.process = child;
    let said = "";
    for await (const line of createInterface(child.stderr)) {
      said += line;
      const address = /listening on http:\/\/(\S+)/.exec(line)?.[1];
      if (!address) continue;
      this.address = address;
      child.stderr.resume();
      return this;
    }
    throw new Error(`the daemon did not start: ${said}`);
  }

  async kill(): Promise<void> {
    if (this.process?.kill("SIGKILL")) await once(this.process, "exit");
  }

  /** Runs a command, which speaks plain gRPC. `words` is split at spaces, and `more` is not. */
  run(words: string, ...more: string[]): string {
    return this.runAs("", words, ...more);
  }

  runAs(token: string, words: string, ...more: string[]): string {
    const env = { DUELINE_SERVER: this.address, ...(token && { DUELINE_TOKEN: token }) };
    const options = { cwd: this.folder, env, encoding: "utf8", stdio: "pipe" } as const;
    return execFileSync(BINARY, [...words.split(" "), ...more], options).trim();
  }

  /** Changes the store behind the daemon's back. Node has no SQLite of its own before version 22. */
  runSql(sql: string): void {
    const script = "import sqlite3, sys; sqlite3.connect('store.db').executescript(sys.argv[1])";
    execFileSync("python3", ["-c", script, sql], { cwd: this.folder });
  }

  /** The rows of a workbook's first sheet, by the lower-case names of its columns. */
  readSheet(name: string): Record<string, string>[] {
    return JSON.parse(execFileSync("python3", [resolve("tests/sheet.py"), this.path(name)], { encoding: "utf8" }));
  }

  /** Where a file must be for the commands to find it by this name. */
  path(name: string): string {
    return join(this.folder, name);
  }

  /** For writes in bulk. */
  get api(): Api {
    return createClient(SchedulerService, createGrpcWebTransport({ baseUrl: `http://${this.address}` }));
  }

  /** The address of an instance's page, or of the overview. */
  url(name = ""): string {
    return `http://${this.address}/#/${encodeURIComponent(name)}`;
  }
}

/** A mill on a Monday morning in Berlin, with three jobs that are all on time. */
export async function mill(t: TestContext, ...flags: string[]): Promise<Daemon> {
  const daemon = await new Daemon(t).start(...flags);
  daemon.run("create mill --time-zone Europe/Berlin --start 2027-03-01T08:00 --shift", "Mon-Fri 08:00-16:00");
  daemon.run("add shaft --takes 2h --due 11:00");
  daemon.run("add flange --takes 1h30m --due 13:00");
  daemon.run("add housing --takes 3h --due 2027-03-01");
  return daemon;
}

/**
 * Three machines on the same morning. Machine C is down until noon, the gear waits for its release, and the
 * pin is late because heavier jobs fill A and B.
 */
export async function shop(t: TestContext): Promise<Daemon> {
  const daemon = await new Daemon(t).start();
  const settings = "--machines A,B,C --time-zone Europe/Berlin --start 2027-03-01T08:00";
  daemon.run(`create shop ${settings} --shift`, "Mon-Fri 08:00-16:00");
  daemon.run("down --machine C --until 12:00");
  daemon.run("add shaft --takes 2h --due 10:00 --weight 5");
  daemon.run("add flange --takes 2h --due 10:30 --weight 3");
  daemon.run("add gear --takes 1h --due 15:00 --release 13:00");
  daemon.run("add pin --takes 1h --due 09:00");
  return daemon;
}

/**
 * A plant on that morning: a saw, two mills and a subcontractor. G-1 and G-2 are on time, and G-3 is too long
 * for its date. With a `token`, the daemon must have been started to ask for it.
 */
export async function works(t: TestContext, started?: Daemon, token = ""): Promise<Daemon> {
  const daemon = started ?? (await new Daemon(t).start());
  const run = (words: string, ...more: string[]): string => daemon.runAs(token, words, ...more);
  const centres = "--centre Saw --centre Milling=2 --centre Coating=unlimited";
  run(`create works ${centres} --time-zone Europe/Berlin --start 2027-03-01T08:00 --shift`, "Mon-Fri 08:00-16:00");
  const add = (id: string, route: string, due: string, customer: string, part: string): string =>
    run(
      `add works ${id} --due ${due} --label Customer=${customer} --label Part=${part} --route ${route.replaceAll(" ", " --route ")}`,
    );
  add("G-1", "Saw=1h Milling=2h Coating=4h", "2027-03-01", "Alder", "gear");
  add("G-2", "Saw=2h Milling=3h", "2027-03-01", "Birch", "shaft");
  add("G-3", "Saw=6h Milling=4h", "2027-03-01", "Alder", "beam");
  return daemon;
}

let browser: Promise<Browser> | undefined;
after(async () => (await browser)?.close());

function launch(): Promise<Browser> {
  const candidates = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert(executablePath, "there is no chromium on PATH; install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: [`--host-resolver-rules=MAP ${LAN_NAME} 127.0.0.1`] });
}

/**
 * Opens a page, far from any instance's time zone. Its test fails if the page throws, breaks its
 * content security policy, or asks another host for anything.
 */
export async function visit(t: TestContext, url: string, options: BrowserContextOptions = {}): Promise<Page> {
  browser ??= launch();
  const defaults = { viewport: { width: 1920, height: 1080 }, timezoneId: "Pacific/Auckland" };
  const context = await (await browser).newContext({ ...defaults, ...options });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => new URL(request.url()).host !== new URL(url).host && faults.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

/** Asks until `check` no longer throws. */
export async function eventually(check: () => Promise<void>): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await new Promise((wake) => setTimeout(wake, 25))) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Waits until `place` holds this text, however it is spaced. */
export function shows(place: Locator, text: string): Promise<void> {
  return eventually(async () => {
    const found = (await place.allInnerTexts()).join(" ").replace(/\s+/g, " ");
    assert(found.includes(text), `"${text}" is not in "${found}"`);
  });
}

export function region(page: Page, name: string): Locator {
  return page.getByRole("region", { name, exact: true });
}

export function row(page: Page, id: string): Locator {
  return page.getByRole("row").filter({ has: page.getByRole("rowheader", { name: id, exact: true }) });
}

export function field(place: Page | Locator, name: string): Locator {
  return place.getByLabel(name, { exact: true });
}

export function press(page: Page, name: string | RegExp): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

/** Waits until a form says that it would have this effect, and then makes the change. */
export async function confirm(page: Page, effect: string, button: string): Promise<void> {
  await shows(region(page, "Effect"), effect);
  await press(page, button);
}

export function group(place: Page | Locator, name: string): Locator {
  return place.getByRole("group", { name, exact: true });
}

export function link(page: Page, name: string): Locator {
  return page.getByRole("link", { name, exact: true });
}

export function side(page: Page): Locator {
  return page.getByRole("complementary");
}

export function isDisabled(page: Page, button: string | RegExp): Promise<void> {
  return eventually(async () => assert(await page.getByRole("button", { name: button, exact: true }).isDisabled()));
}

export async function signIn(page: Page, token: string): Promise<void> {
  await field(page, "Token").fill(token);
  await press(page, "Sign in");
}

/** Another tab of the same browser. */
export async function secondTab(page: Page): Promise<Page> {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  return tab;
}

/** Presses Tab until the focus is on the control whose name begins so. */
export function tabTo(page: Page, name: string): Promise<void> {
  return eventually(async () => {
    await page.keyboard.press("Tab");
    const focused = await page.evaluate(() => {
      const control = document.querySelector("body :focus");
      return control?.ariaLabel ?? (control?.closest("label") ?? control)?.textContent;
    });
    assert(focused?.startsWith(name), `the focus does not reach "${name}"`);
  });
}

/** Drops a file on the page, as from a file manager. */
export async function drop(page: Page, name: string, content: Buffer | string): Promise<void> {
  const file = { name, bytes: [...Buffer.from(content)] };
  const dataTransfer = await page.evaluateHandle(({ name, bytes }) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    return transfer;
  }, file);
  await page.getByRole("main").dispatchEvent("drop", { dataTransfer });
}

/** Presses a button that saves a file, and keeps that beside the daemon's store. Returns its name. */
export async function download(page: Page, button: string, daemon: Daemon): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  await file.saveAs(daemon.path(file.suggestedFilename()));
  return file.suggestedFilename();
}

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };

/** Nothing may stick out sideways. */
export async function fitsTheScreen(page: Page): Promise<void> {
  for (const part of await page.locator("html, main, .panel, .panel > .body, .panel > header").all()) {
    assert(await part.evaluate((it) => it.scrollWidth <= it.clientWidth), `${await part.getAttribute("class")}`);
  }
}

/** Waits until the feed is exactly these sentences, newest first. */
export function feedIs(page: Page, sentences: string[]): Promise<void> {
  return eventually(async () => assert.deepEqual(await page.locator(".feed li p").allInnerTexts(), sentences));
}

/** The left and right edges of a shape in the chart, without its outline. */
export function edges(page: Page, selector: string): Promise<[number, number]> {
  const shape = page.locator(`.drawing ${selector}`).first();
  return shape.evaluate((it: SVGGraphicsElement) => [it.getBBox().x, it.getBBox().x + it.getBBox().width]);
}

export function near(actual: number, expected: number): void {
  assert(Math.abs(actual - expected) < 2, `${actual} is not at ${expected}`);
}
