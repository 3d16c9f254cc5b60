/** Load against capacity, and what overtime would win back. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { confirm, Daemon, fitsTheScreen, mill, PHONE, press, region, row, shop, shows, visit } from "./support";

test("work counts on the day that it is due, against that day's working time", async (t) => {
  const daemon = await mill(t);
  daemon.run("add old --takes 1h --due 2027-02-26");
  daemon.run("add beam --takes 10h --due 2027-03-02");
  daemon.run("add stock --takes 5h --due 9999-12-31");
  daemon.run("calendar --holiday 2027-03-03");
  const page = await visit(t, `${daemon.url("mill")}?load`);
  await shows(row(page, "Overdue"), "1h 1 1 1h short");
  await shows(row(page, "Mon 1 Mar 2027"), "6.5h 8h 3 0.5h spare");
  await shows(row(page, "Tue 2 Mar 2027"), "10h 8h 1 1 1.5h short");
  await shows(row(page, "Wed 3 Mar 2027"), "closed 1.5h short");
  assert.equal(await row(page, "Wed 3 Mar 2027").locator(".full").count(), 0, "a day without work is not amber");
  await shows(row(page, "Later"), "5h 1");
  await press(page, "Weeks");
  await shows(row(page, "Week 9, 1 Mar 2027"), "16.5h 32h 4 1 14.5h spare");
});

test("capacity is from now on and of the machines that are up, and a running job counts with what is left", async (t) => {
  const daemon = await shop(t);
  daemon.run("start shaft");
  daemon.run("advance 08:30");
  const page = await visit(t, `${daemon.url("shop")}?load`);
  // A and B have 7.5 hours each, and C has 4.
  await shows(row(page, "Mon 1 Mar 2027"), "5.5h 19h 4");
});

test("a day on which the clocks change has 23 hours", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create oven --time-zone Europe/Berlin --start 2027-03-27T00:00");
  const page = await visit(t, `${daemon.url("oven")}?load`);
  await shows(row(page, "Sun 28 Mar 2027"), "23h 47h spare");
  await press(page, "Sun 28 Mar 2027");
  await shows(page.getByRole("complementary"), "The machines work all of that day already.");
});

test("overtime is tried after the shift, and booked", async (t) => {
  const daemon = await mill(t);
  daemon.run("add beam --takes 11h --due 2027-03-02");
  const page = await visit(t, `${daemon.url("mill")}?load`);
  await press(page, "Tue 2 Mar 2027");
  await shows(page.locator(".offer"), "1h speeds up 1 late job 2h wins back 1 job 4h wins back 1 job");
  await shows(region(page, "Effect"), "Overtime Tue 2 Mar 16:00 to 18:00 added.");

  await press(page, "Weeks");
  await press(page, "Week 9, 1 Mar 2027");
  await press(page, "1h a day wins back 1 job");
  for (const day of ["Wed", "Thu", "Fri"]) await press(page, day);
  assert.doesNotMatch(daemon.run("calendar"), /17:00/);
  await confirm(page, "0 late jobs instead of 1 wins back beam", "Book overtime");
  await shows(row(page, "Week 9, 1 Mar 2027"), "17.5h 42h");
  assert.match(daemon.run("plan"), /4 on time, 0 late/);
});

test("with weights, overtime says how much weight it wins back", async (t) => {
  const daemon = await mill(t);
  daemon.run("update housing --weight 20");
  daemon.run("add beam --takes 7h --due 2027-03-01 --weight 10");
  const page = await visit(t, `${daemon.url("mill")}?load`);
  await press(page, "Mon 1 Mar 2027");
  await shows(page.locator(".offer"), "1h speeds up 1 late job 2h wins back weight 8");
});

test("all work centres stand side by side, each by its own zone and calendar, and stay up to date", async (t) => {
  const daemon = await mill(t);
  daemon.run("add old --takes 1h --due 2027-02-26");
  daemon.run("add beam --takes 10h --due 2027-03-02");
  daemon.run("create oven --time-zone Asia/Tokyo --start 2027-03-01T18:00");
  daemon.run("add oven batch --takes 3h --due 2027-03-01");
  daemon.run("create abacus");
  const page = await visit(t, daemon.url(), PHONE);
  await page.getByRole("link", { name: "Load" }).click();
  await shows(row(page, "mill"), "1h 1 late 42% 1 late");
  await press(page, "Days");
  await shows(row(page, "mill"), "1h 1 late 82% 125% 1 late");
  await shows(row(page, "oven"), "50%");
  assert.deepEqual(await page.getByRole("rowheader").allInnerTexts(), ["mill", "oven"]);
  await fitsTheScreen(page);

  daemon.run("add oven more --takes 3h --due 2027-03-01");
  await shows(row(page, "oven"), "100%");
  await press(page, "Later");
  await shows(row(page, "mill"), "17.5h 2 late");
  await page.getByRole("link", { name: "mill" }).click();
  await shows(region(page, "Load"), "No overtime wins back the 1 overdue job.");
});
