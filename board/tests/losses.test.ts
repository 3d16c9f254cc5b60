/** An act that destroys something names it and asks first, and is never remembered for the next time. */

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  confirm,
  Daemon,
  drop,
  field,
  group,
  isDisabled,
  link,
  mill,
  press,
  region,
  row,
  secondTab,
  shows,
  side,
  signIn,
  visit,
} from "./support";

const HEADER = "job,hours,due\n";

test("finishing a job that never started, and a new date that clears the first, both ask", async (t) => {
  const daemon = await mill(t);
  daemon.run("add gear --takes 4h --due 09:00");
  daemon.run("reschedule");
  const page = await visit(t, daemon.url("mill"));
  await row(page, "flange").click();
  await press(page, "Finish");
  await shows(region(page, "Effect"), "Nobody has reported the start of flange.");
  assert.match(daemon.run("plan"), /flange/);
  await press(page, "Yes, it is done");
  await shows(page.locator(".outcome"), "flange done");

  await row(page, "gear").click();
  await press(page, "Change");
  await field(page, "Due date").fill("2027-03-09");
  await shows(region(page, "Effect"), "gear loses its first date, Mon 1 Mar 09:00");
  await press(page, "Remove job");
  await shows(region(page, "Effect"), "This removes gear, with its promise for Tue 2 Mar 24:00.");
});

test("a promise that is in the way can be taken back, and one that broke can be renewed", async (t) => {
  const daemon = await mill(t);
  daemon.run("promise shaft");
  daemon.run("add rush --takes 2h --due 10:00");
  const page = await visit(t, daemon.url("mill"));
  await row(page, "rush").click();
  await press(page, "Promise");
  await shows(region(page, "Effect"), "press “Take back promise”");
  await row(page, "shaft").click();
  await press(page, "Take back promise");
  await confirm(page, "shaft loses its promise for Mon 1 Mar 11:00.", "Yes, take it back");
  await shows(row(page, "shaft"), "on time");
  await row(page, "rush").click();
  await press(page, "Promise");
  await confirm(page, "displaces shaft", "Promise it");
  await shows(row(page, "rush"), "promised");

  daemon.run("down --for 1h");
  await shows(page.getByRole("log"), "breaks the promise for rush; rush could be promised for Tue 2 Mar 24:00");
  await press(page, "Renew 1 promise");
  await shows(page.locator(".dates"), "rush Mon 1 Mar 10:00 Tue 2 Mar 24:00");
  await press(page, "Promise 1 new date");
  await shows(region(page, "Summary"), "0 broken promises");
});

test("a file of the same columns is not aimed at another file's work centre, and no sync is remembered", async (t) => {
  const page = await visit(t, (await new Daemon(t).start()).url());
  const take = async (name: string, rows: string): Promise<void> => {
    await drop(page, name, HEADER + rows);
    await shows(region(page, "File"), name);
  };
  await shows(page.getByRole("main"), "Drop an order file here");
  await take("laser.csv", "a,1,2999-01-01\n");
  await confirm(page, "laser new", "Import");
  await region(page, "Imported").waitFor();
  await take("laser.csv", "a,2,2999-01-01\nb,soon,2999-01-01\n");
  await press(page, /^leave them out/);
  await page.getByLabel("Also update jobs").check();
  await confirm(page, "laser 1 updated", "Import");
  await region(page, "Imported").waitFor();

  await take("saw.csv", "c,1,2999-01-01\n");
  await shows(region(page, "Effect"), "saw new");
  await field(page, "Machines").fill("3 machines");
  await shows(region(page, "Effect"), "saw new, with 3 machines");
  // That file is abandoned, and its choices go with it.
  await take("drill.csv", "c,1,2999-01-01\n");
  await shows(region(page, "Effect"), "drill new, with 1 machine");
  await take("laser.csv", "d,1,2999-01-01\n");
  await shows(region(page, "Effect"), "laser 1 added 2");
  assert.equal(await page.getByLabel("Also update jobs").isChecked(), false);
  assert.equal(await page.getByLabel("Leave out rows that cannot be read").first().isChecked(), false);
});

test("a file with only a header creates nothing", async (t) => {
  const page = await visit(t, (await new Daemon(t).start()).url());
  await shows(page.getByRole("main"), "Drop an order file here");
  await drop(page, "empty.csv", HEADER);
  await shows(page.getByRole("main"), "no orders");
  await isDisabled(page, "Import");
});

test("a work centre whose rows have left the file is emptied by a button, which names its jobs", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  const saw = "job,hours,due,machine\na,1,2999-01-01,Saw\n";
  await shows(page.getByRole("main"), "Drop an order file here");
  await drop(page, "open.csv", `${saw}b,1,2999-01-01,Lathe\n`);
  await field(page, "Column machine").selectOption({ label: "Work centre" });
  await confirm(page, "Lathe new", "Import");
  await region(page, "Imported").waitFor();
  await drop(page, "open.csv", saw);
  await page.getByLabel("Also update jobs").check();
  await page
    .getByRole("list", { name: "Notes" })
    .getByRole("listitem")
    .filter({ hasText: "Lathe" })
    .getByRole("button")
    .click();
  await confirm(page, "From Lathe, this removes b.", "Import");
  await shows(region(page, "Imported"), "Lathe 1 removed");
});

test("a removal that was not saved is gone when its form is next opened, and a past holiday can be removed", async (t) => {
  const daemon = await mill(t);
  daemon.run("calendar --holiday 2027-02-26");
  const page = await visit(t, daemon.url("mill"));
  const remove = async (): Promise<void> => {
    await press(page, "Calendar");
    await page.getByText("1 in the past").click();
    await press(page, "Remove Fri 26 Feb 2027");
    await shows(region(page, "Effect"), "This removes the holiday Fri 26 Feb 2027.");
  };
  await remove();
  await press(page, "Close");
  await remove();
  await press(page, "Save calendar");
  await shows(page.getByRole("log"), "Holiday Fri 26 Feb 2027 removed");
  assert.doesNotMatch(await group(side(page), "Holidays").innerText(), /past/);
});

test("signing out locks every tab at once, also while the daemon is down", async (t) => {
  const daemon = new Daemon(t);
  const token = daemon.run("token add foreman --tokens tokens.jsonl");
  await daemon.start("--tokens", "tokens.jsonl");
  daemon.runAs(token, "create press");
  const page = await visit(t, daemon.url("press"));
  await signIn(page, token);
  await link(page, "Import").waitFor();
  const other = await secondTab(page);
  await link(other, "Import").waitFor();
  await daemon.kill();
  await shows(field(page, "Connection"), "Offline");
  await press(page, "Sign out");
  for (const tab of [page, other]) {
    await shows(tab.getByRole("main"), "This daemon needs a token");
    assert.deepEqual(await tab.getByRole("button").allInnerTexts(), ["Sign in"]);
  }
});
