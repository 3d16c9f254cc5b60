/** The page keeps up with the daemon, whatever happens to either. */

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Page } from "playwright-core";
import { Daemon, eventually, feedIs, mill, region, row, shows, visit } from "./support";

const OPENING = ["housing is on time", "flange is on time", "shaft is on time", "Created"];

/** A headless browser shows all its tabs, so this stands in for switching to another. */
function setHidden(page: Page, hidden: boolean): Promise<void> {
  return page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, hidden);
}

function watchersAre(daemon: Daemon, count: number): Promise<void> {
  return eventually(async () => {
    const metrics = await (await fetch(`http://${daemon.address}/metrics`)).text();
    assert.match(metrics, new RegExp(`^dueline_watchers ${count}$`, "m"));
  });
}

test("an empty daemon shows how to begin, and then every instance", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  await shows(page.getByRole("main"), "Drop an order file here");
  daemon.run("create mill");
  await page.getByRole("link", { name: "mill" }).waitFor();
  daemon.run("create press");
  daemon.run("add press a --takes 2 --due 9");
  daemon.run("add press b --takes 3 --due 5 --mandatory");
  daemon.run("add press c --takes 1 --due 20");
  daemon.run("start press a --at 1");
  const card = page.getByRole("link", { name: "press" });
  await shows(card, "2 on time 1 late 1 broken promise ►running a until 3");
  await card.click();
  await shows(row(page, "b"), "broken promise 3 4 7 5");
  await shows(page.getByRole("log"), "a started; breaks the promise for b");
});

test("a gRPC write appears, in the instance's time zone", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await shows(row(page, "housing"), "on time 3h Mon 1 Mar 11:30 Mon 1 Mar 14:30 Mon 1 Mar 24:00");
  daemon.run("add rush --takes 2h --due 10:00 --mandatory");
  await feedIs(page, ["rush promised; displaces shaft", ...OPENING]);
  await shows(row(page, "shaft"), "late 2h Mon 1 Mar 14:30 Tue 2 Mar 08:30");
  await shows(region(page, "Summary"), "3 on time 1 late 0 broken promises");
  await shows(page.locator(".row.promised .name"), "rush");
});

test("the page says that the daemon is lost, and catches up after its restart", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await page.getByLabel("Search jobs").fill("a");
  await daemon.kill();
  await shows(page.getByRole("alert"), "The daemon does not answer.");
  await shows(page.getByLabel("Connection"), "Offline");

  // The write is made on another port, so the page can only learn of it by resuming.
  const address = daemon.address;
  daemon.address = "127.0.0.1:0";
  (await daemon.start()).run("remove flange");
  await daemon.kill();
  daemon.address = address;
  await daemon.start();
  await feedIs(page, ["flange removed", ...OPENING]);
  await shows(page.getByLabel("Connection"), "Live");
  assert.equal(await page.getByLabel("Search jobs").inputValue(), "a", "the page was not reloaded");
});

test("a hidden tab closes its one stream, and resumes when it is shown", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await feedIs(page, OPENING);
  await watchersAre(daemon, 1);
  await setHidden(page, true);
  await watchersAre(daemon, 0);
  daemon.run("start shaft --at 07:45");
  await setHidden(page, false);
  await feedIs(page, ["shaft started at Mon 1 Mar 07:45", ...OPENING]);
  await page.getByRole("link", { name: "Dueline" }).click();
  await watchersAre(daemon, 0);
});

test("a cursor in compacted history gives way to the plan as it is now", async (t) => {
  const daemon = await mill(t, "--history", "5");
  const page = await visit(t, daemon.url("mill"));
  await feedIs(page, OPENING);
  await setHidden(page, true);
  await watchersAre(daemon, 0);
  for (let at = 0; at < 300; at++) {
    await daemon.api.addJob({ instance: "mill", job: { id: `pin-${at}`, processingTime: 1n, due: 1_900_000_000n } });
  }
  const history = daemon.api.watch({ instance: "mill", afterRevision: 4n })[Symbol.asyncIterator]();
  await assert.rejects(history.next(), /compacted/);
  await setHidden(page, false);
  await shows(region(page, "Summary"), "303 on time");
  daemon.run("remove shaft");
  await feedIs(page, ["shaft removed"]);
  await shows(page.getByRole("log"), "Earlier decisions are not shown.");
});

test("a deleted instance goes, and one of the same name starts afresh", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await feedIs(page, OPENING);
  await daemon.api.deleteInstance({ name: "mill" });
  await shows(page.getByRole("alert"), 'There is no work centre "mill".');
  assert.equal(await page.getByRole("row").count(), 0);
  daemon.run("create mill");
  await feedIs(page, ["Created"]);
});

test("the page reloads when the daemon comes back with another build of it", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  const askedForItsBuild = (): boolean => performance.getEntriesByName(`${location.origin}/`, "resource").length > 0;
  await eventually(async () => assert(await page.evaluate(askedForItsBuild)));
  await shows(page.getByLabel("Connection"), "Live");
  await daemon.kill();
  await shows(page.getByLabel("Connection"), "Offline");
  await page.route(`http://${daemon.address}/`, (route) =>
    route.request().method() === "HEAD" ? route.fulfill({ headers: { etag: '"newer"' } }) : route.continue(),
  );
  await Promise.all([page.waitForEvent("load"), daemon.start()]);
  await shows(page.getByLabel("Connection"), "Live");
});

test("the demo shows a shop at work", async (t) => {
  const daemon = await new Daemon(t).start("--demo");
  const page = await visit(t, daemon.url());
  await page.getByRole("link", { name: "lathe" }).click();
  await shows(page.getByRole("log"), "done, on time");
  const clock = await page.locator(".clock").innerText();
  await eventually(async () => assert.notEqual(await page.locator(".clock").innerText(), clock));
});
