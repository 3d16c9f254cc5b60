/** Users' text stays text, and a closed daemon stays closed. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon, eventually, press, region, row, shows, visit } from "./support";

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
  await shows(page.getByRole("log"), `accepts a\\u{202e}b; plans late ${MARKUP}`);
  await shows(page.locator(".row .name"), MARKUP);
  await daemon.api.updateInstance({ name, setMachines: [{ name: MARKUP, downUntil: 50n }] });
  await shows(page.locator(".lane .name"), `${MARKUP} down until 50`);
  await shows(page.getByRole("log"), `machine ${MARKUP} down until 50`);
  assert.equal(await page.locator("body script, img[src=x]").count(), 0);
  assert.equal(await page.title(), `${name} · Dueline`);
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
  let dryRuns = 0;
  page.on("response", (response) => {
    if (response.url().endsWith("/EditJobs")) dryRuns++;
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
  await shows(region(page, "Why it is late"), "It would be accepted with a due date of 2 or later.");
  await eventually(async () => assert(dryRuns > 0));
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
