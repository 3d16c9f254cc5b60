/** From an order file to a plan, without a terminal. */

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import type { Page } from "playwright-core";
import {
  confirm,
  Daemon,
  download,
  drop,
  field,
  fitsTheScreen,
  link,
  mill,
  PHONE,
  press,
  region,
  row,
  shows,
  tabTo,
  visit,
} from "./support";

/**
 * As an ERP system writes them: an old code page, semicolons, a title, names of its own for the columns, times
 * without a unit, dates that could be read either way, an order that is closed, and a total.
 */
function untidyExport(...more: string[]): Buffer {
  const lines = [
    "Müller & Söhne, open operations;;;;;;",
    ";;;;;;",
    "Ref;Pos;Cell;Customer;Rest;Needed;Status",
    "0815;10;Fräse;Größe AG;4,5;01/03/2027;Open",
    '0816;10;Fräse;"Larch; Rail";6;01/03/2027;Open',
    "0817;10;Fräse;Birch;5,25;02/03/2027;Open",
    "0817;20;Lathe;Birch;2;04/03/2027;Open",
    "0790;10;Lathe;Alder;30;01/02/2027;Closed",
    "0818;10;Lathe;Alder;7;01/03/2027;Open",
    ...more,
    "Total;;;;54,75;;",
  ];
  return Buffer.from(lines.join("\r\n"), "latin1");
}

function choose(page: Page, button: string, name: string, content: string): Promise<void> {
  return field(page, button).setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(content) });
}

async function takeFor(page: Page, roles: Record<string, string>): Promise<void> {
  for (const [column, label] of Object.entries(roles)) await field(page, `Column ${column}`).selectOption({ label });
}

async function startOnMonday(page: Page): Promise<void> {
  await field(page, "Time zone").selectOption("Europe/Berlin");
  await page.getByLabel("Follow the clock").uncheck();
  await field(page, "Start date").fill("2027-03-01");
}

async function describeUntidyExport(page: Page): Promise<void> {
  await shows(page.getByRole("table", { name: "First rows" }), "0815 10 Fräse Größe AG 4,5 01/03/2027 Open");
  await shows(region(page, "Reading"), "from the lists above the columns.");
  assert.doesNotMatch(await region(page, "Reading").innerText(), /--/);
  await takeFor(page, { Ref: "Job id", Pos: "Job id", Cell: "Work centre", Customer: "Label" });
  await takeFor(page, { Rest: "Duration", Needed: "Due date" });
  await startOnMonday(page);
  await shows(region(page, "Reading"), 'Column "Status" says "Closed" in 1 row.');
  for (const answer of ["leave them out", "hours", "day first"]) await press(page, answer);
}

test("from an empty daemon, through an untidy export, to a plan, a breakdown and new dates", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  await shows(page.getByRole("main"), "Drop an order file here");
  await drop(page, "export.csv", untidyExport());
  await describeUntidyExport(page);
  await shows(region(page, "Effect"), "Fräse new, with 1 machine 3 added 2 1 Lathe new, with 1 machine 2 added 2 0");
  await field(page, "Fräse").fill("2");
  await shows(region(page, "Effect"), "Fräse new, with 2 machines 3 added 3 0");
  assert.deepEqual((await daemon.api.listInstances({})).instances, []);
  await press(page, "Import");

  await link(page, "Fräse").click();
  await shows(region(page, "Summary"), "3 on time 0 late");
  await shows(row(page, "0815/10"), "4h30m");
  await press(page, "Breakdown");
  await field(page, "What is down").selectOption("2");
  await field(page, "Down from now for").fill("2d");
  await confirm(page, "1 late job instead of 0", "Report breakdown");

  await press(page, "New dates");
  await press(page, "Promise 1 new date");
  await shows(page.getByRole("table", { name: "Promised", exact: true }), "Mon 1 Mar 24:00 Wed 3 Mar 24:00 2d");
  await shows(region(page, "Summary"), "3 on time 0 late");

  assert.equal(await download(page, "Download", daemon), "Fräse.xlsx");
  assert.match(daemon.run("solve Fräse.xlsx --start 2027-03-01 --time-zone Europe/Berlin"), /0815\/10 .*4h30m/);
});

test("tomorrow's file is read like today's, and the mapping serves the command line", async (t) => {
  const daemon = await new Daemon(t).start();
  const page = await visit(t, daemon.url());
  await shows(page.getByRole("main"), "Drop an order file here");
  await drop(page, "monday.csv", untidyExport());
  await describeUntidyExport(page);
  await press(page, "Import");
  await shows(region(page, "Imported"), "3 added");
  const mapping = await download(page, "Save mapping", daemon);

  daemon.run("add Lathe by-hand --takes 1h --due 2027-03-09");
  const tuesday = untidyExport("0819;10;Lathe;Alder;0;05/03/2027;Open");
  await page.reload();
  await shows(page.getByRole("main"), "Drop an order file here");
  await drop(page, "tuesday.csv", tuesday);
  await shows(region(page, "File"), "Read like the last file of its kind.");
  await shows(region(page, "Effect"), "Fräse no change 2 1 Lathe 1 added 4 was 3");
  await page.getByLabel("Also update jobs").check();
  await confirm(page, "Lathe 1 added, 1 removed", "Import");
  await shows(region(page, "Imported"), "1 removed");

  writeFileSync(daemon.path("tuesday.csv"), tuesday);
  assert.match(daemon.run(`import tuesday.csv --sync --mapping ${mapping}`), /Fräse: no change.*\nLathe: no change/);
  await drop(page, "other.csv", "job,hours,due\na,1,2027-03-31\n");
  await shows(region(page, "Effect"), "other new, with 1 machine 1 added");
  assert.doesNotMatch(await region(page, "File").innerText(), /Read like/);
});

test("a file that is dropped on a work centre goes to that one, in its own zone, and a column can be switched off", async (t) => {
  const daemon = await mill(t);
  daemon.run("create foundry --time-zone Asia/Tokyo");
  const page = await visit(t, daemon.url("mill"));
  await row(page, "shaft").waitFor();
  await drop(page, "more.csv", "job,hours,due,firm\nbeam,2,2027-03-02,Birch Ltd\n");
  await shows(region(page, "Reading"), "Birch Ltd");
  assert(await page.getByRole("button", { name: "Import", exact: true }).isDisabled());
  await takeFor(page, { firm: "Label" });
  await confirm(page, "mill 1 added 4 was 3", "Import");
  await link(page, "See the plan").click();
  await shows(row(page, "beam"), "firm: Birch Ltd");
});

test("an export with the date in its name keeps its work centre, and another of the same columns does not", async (t) => {
  const page = await visit(t, (await new Daemon(t).start()).url());
  await choose(page, "Choose a file", "saw 2027-03-01.csv", "job,hours,due\na,1,2999-01-01\n");
  await press(page, "Import");
  await shows(region(page, "Imported"), "saw 2027-03-01 new");
  await drop(page, "saw 2027-03-02 (1).csv", "job,hours,due\nb,1,2999-01-01\n");
  await shows(region(page, "Effect"), "saw 2027-03-01 1 added");
  await drop(page, "drill 2027-03-02.csv", "job,hours,due\nc,1,2999-01-01\n");
  await shows(region(page, "Effect"), "drill 2027-03-02 new");
});

test("a sync that would empty a work centre asks first", async (t) => {
  const page = await visit(t, `${(await mill(t)).url("mill")}?import`);
  await choose(page, "Choose a file", "orders.csv", "job,hours,due\n");
  await page.getByLabel("Also update jobs").check();
  await page.getByRole("list", { name: "Questions" }).getByRole("button").click();
  await confirm(page, "mill 3 removed 0 was 3", "Import");
  await shows(region(page, "Imported"), "3 removed");
});

test("times come from a second file, a set-up is one number, and a rule chooses the rows", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await link(page, "Import").click();
  const orders = "job,at,due,part,pieces,plant\na,14:30,2027-03-02,P1,10,North\nb,09:00,2027-03-03,P2,4,South\n";
  await choose(page, "Choose a file", "orders.csv", orders);
  await takeFor(page, { pieces: "Quantity", at: "Due time of day" });
  await page.getByText("Times or rates in another table").click();
  await choose(page, "Choose a file of times", "rates.csv", "item,minutes\nP1,6\nP2,30\n");
  await field(page, "Find an order there by").selectOption("part");
  await press(page, "Add key");
  await field(page, "part is there called").selectOption("item");
  await field(page, "Time per piece there").selectOption("minutes");
  await page.getByText("Units, dates and numbers").click();
  await field(page, "Set-up time").fill("15");
  await field(page, "Set-up times are in").selectOption("min");
  await shows(region(page, "Effect"), "2 added");
  await page.getByText("Which rows count").click();
  await field(page, "Only rows where").selectOption("plant");
  await field(page, "These values").fill("North");
  await press(page, "Add rule");
  await confirm(page, "1 added", "Import");
  await link(page, "See the plan").click();
  await shows(row(page, "a"), "1h15m");
  await shows(row(page, "a"), "Tue 2 Mar 14:30");
});

test("a file that is no table, or too large, is refused in words, and another can be chosen", async (t) => {
  const page = await visit(t, (await new Daemon(t).start()).url());
  await choose(page, "Choose a file", "scan.pdf", "%PDF-1.7\n\0\0\0");
  await shows(region(page, "Reading"), "PDF");
  await choose(page, "Choose another file", "huge.csv", "a,1,2\n".repeat(750_000));
  await shows(region(page, "Reading"), "more than the daemon takes at once");
  // So it goes with a far larger file, whose connection the daemon closes while the browser is still sending.
  await page.route(/ImportOrders$/, (route) => route.abort("connectionreset"), { times: 1 });
  await press(page, "Try again");
  await shows(region(page, "Reading"), "did not take these 5 MiB");
  await choose(page, "Choose another file", "press.csv", "job,hours,due\na,1,2999-01-01\n");
  await confirm(page, "press new, with 1 machine 1 added", "Import");
  await link(page, "See the plan").waitFor();
});

test("on a phone, the keyboard alone imports a file, and passing over a role leaves it where it was", async (t) => {
  const page = await visit(t, (await new Daemon(t).start()).url(), PHONE);
  const dialogue = page.waitForEvent("filechooser");
  await tabTo(page, "Choose a file");
  await page.keyboard.press("Space");
  const buffer = Buffer.from("job,duration,due,cell\na,90,2999-01-01,Saw\n");
  await (await dialogue).setFiles({ name: "orders.csv", mimeType: "text/csv", buffer });
  await tabTo(page, "Column cell");
  while ((await field(page, "Column cell").inputValue()) !== "machine") await page.keyboard.press("ArrowDown");
  assert.equal(await field(page, "Column due").inputValue(), "due");
  await tabTo(page, "minutes");
  await page.keyboard.press("Enter");
  await shows(region(page, "Effect"), "Saw new, with 1 machine 1 added");
  for (const summary of await region(page, "Reading").locator("summary").all()) await summary.press("Enter");
  await fitsTheScreen(page);
  await tabTo(page, "Import");
  await page.keyboard.press("Enter");
  await page.locator("a:focus", { hasText: "See the plan" }).press("Enter");
  await shows(region(page, "Summary"), "1 on time");
});
