/** Users' text stays text, and a closed daemon stays closed. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon, download, drop, eventually, field, press, region, row, shows, visit } from "./support";

const MARKUP = `<img src=x onerror="document.title='run'"></svg><script>alert(1)</script>&amp;`;

test("names, an id and a label full of markup stay text", async (t) => {
  const daemon = await new Daemon(t).start();
  const name = `#/%?${MARKUP}`;
  const jobs = [
    { id: MARKUP, processingTime: 5n, due: 1n, labels: { [MARKUP]: MARKUP } },
    { id: "a\u202eb", processingTime: 1n, due: 9n },
  ];
  await daemon.api.createInstance({ name, jobs });
  const page = await visit(t, daemon.url());
  await page.getByRole("link", { name }).click();
  await row(page, MARKUP).click();
  await shows(page.getByRole("heading", { level: 1 }), name);
  await shows(page.getByRole("complementary"), `${MARKUP}: ${MARKUP}`);
  await shows(page.getByRole("log"), `plans on time a\\u{202e}b; plans late ${MARKUP}`);
  await shows(page.locator(".row .name"), MARKUP);
  await daemon.api.updateInstance({ name, setMachines: [{ name: MARKUP, downUntil: 50n }] });
  await shows(page.locator(".lane .name"), `${MARKUP} down until 50`);
  await shows(page.getByRole("log"), `machine ${MARKUP} down until 50`);
  assert.equal(await page.locator("body script, img[src=x]").count(), 0);
  assert.equal(await page.title(), `${name} · Dueline`);
});

test("a file's name, its header and its cells stay text", async (t) => {
  const page = await visit(t, (await new Daemon(t).start()).url());
  const cell = `"${MARKUP.replaceAll('"', '""')}"`;
  await shows(page.getByRole("main"), "Drop an order file here");
  await drop(page, `${MARKUP}.csv`, `job,hours,due,${cell}\n${cell},1,2999-01-01,${cell}\nb,<b>1</b>,2999-01-01,x\n`);
  await shows(region(page, "File").getByRole("heading"), `${MARKUP}.csv`);
  await shows(page.getByRole("table", { name: "First rows" }), `${MARKUP} 2 ${MARKUP} 1 2999-01-01 ${MARKUP}`);
  await shows(region(page, "Reading"), "<b>1</b>");
  await press(page, /^leave them out/);
  await field(page, `Column ${MARKUP}`).selectOption({ label: "Work centre" });
  await shows(region(page, "Effect"), `${MARKUP} new, with 1 machine 1 added`);
  await press(page, "Import");
  await shows(region(page, "Imported").getByRole("link"), MARKUP);
  assert.equal(await page.locator("body script, img[src=x]").count(), 0);
  assert.equal(await page.title(), "Dueline");
});

test("a read-only token can look at everything and download the plan, but finds no form and can drop no file", async (t) => {
  const daemon = new Daemon(t);
  const writer = daemon.run("token add foreman --tokens tokens.jsonl");
  const reader = daemon.run("token add wall --read-only --tokens tokens.jsonl");
  await daemon.start("--tokens", "tokens.jsonl");
  daemon.runAs(writer, "create mill --time-zone UTC --start 2027-03-01");
  daemon.runAs(writer, "add a --takes 2h --due 2027-03-01");
  const page = await visit(t, daemon.url());
  await field(page, "Token").fill(reader);
  const asked = page.waitForResponse(/GetCaller$/);
  await press(page, "Sign in");
  await asked;
  const controls = page.getByRole("main").locator("button, input, select, .button");
  for (const view of ["", "?import", "?new", "mill?import"]) {
    await page.goto(daemon.url() + view);
    await shows(page.locator(".card"), "1 on time");
    assert.deepEqual(await controls.evaluateAll((all) => all.map((it) => it.ariaLabel)), ["Find an order"]);
  }
  await page.goto(`${daemon.url("mill")}?load`);
  await shows(row(page, "Mon 1 Mar 2027"), "2h 24h");
  await drop(page, "orders.csv", "job,hours,due\nb,1,2027-03-02\n");
  assert.equal(await download(page, "Download", daemon), "mill.xlsx");
  assert.deepEqual(await controls.allInnerTexts(), ["Download", "Days", "Weeks"]);
});

test("with tokens, the page asks for one, keeps it out of every address, and gives a reader no controls", async (t) => {
  const daemon = new Daemon(t);
  const writer = daemon.run("token add foreman --tokens tokens.jsonl");
  const reader = daemon.run("token add wall --read-only --tokens tokens.jsonl");
  await daemon.start("--tokens", "tokens.jsonl");
  daemon.runAs(writer, "create press");
  daemon.runAs(writer, "add a --takes 2 --due 1");
  const page = await visit(t, daemon.url("press"));
  const addresses: string[] = [];
  page.on("request", (request) => addresses.push(request.url(), page.url()));
  let questions = 0;
  page.on("response", (response) => {
    if (response.url().endsWith("/GetCaller")) questions++;
  });
  const signIn = async (token: string): Promise<void> => {
    await page.getByLabel("Token").fill(token);
    await press(page, "Sign in");
  };

  await signIn("wrong");
  await shows(page.getByRole("alert"), "The token is not in the daemon's token file.");
  await signIn(reader);
  await row(page, "a").waitFor();
  await page.reload();
  await row(page, "a").click();
  await shows(region(page, "Why it is late"), "It would be on time with a due date of 2 or later.");
  await eventually(async () => assert(questions > 0));
  const buttons = page.getByRole("button", { name: /^(?!Sort by)/ });
  assert.deepEqual(await buttons.allInnerTexts(), ["Sign out", "Download", "−", "+", "Fit", "Close"]);

  await press(page, "Sign out");
  await page.getByLabel("Token").waitFor();
  assert.equal(await page.evaluate(() => localStorage.length), 0);
  await signIn(writer);
  await row(page, "a").click();
  await press(page, "Start");
  await shows(page.getByRole("log"), "a started by foreman");

  daemon.run("token remove foreman --tokens tokens.jsonl");
  await shows(page.getByRole("main"), "This daemon needs a token");
  assert(addresses.some((address) => address.endsWith("/Watch")));
  assert(!addresses.some((address) => address.includes(writer) || address.includes(reader)));
});
