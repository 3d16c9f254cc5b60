/** `npm run picture`: makes the manual's picture again, from made-up orders. */

import { test } from "node:test";
import { Daemon, field, region, shows, visit } from "./support";

const PARTS = ["flange", "housing", "bracket", "manifold", "shaft"];
const CUSTOMERS = ["Larch Rail", "Birch Pumps", "Alder Marine"];
const WEIGHTS = [1n, 1n, 3n, 1n, 10n, 3n, 1n];
const MONDAY = Date.parse("2027-03-01T08:00+01:00") / 1000;

test("the picture", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run(
    "create mill --machines 3 --time-zone Europe/Berlin --start 2027-03-01T08:00 --shift",
    "Mon-Fri 06:00-22:00",
  );
  const ids = Array.from({ length: 32 }, (_, at) => `${PARTS[at % PARTS.length]}-${1001 + at}`);
  for (const [at, id] of ids.entries()) {
    const job = {
      id,
      processingTime: BigInt(900 * (3 + ((at * 7) % 8))),
      due: BigInt(MONDAY + 1800 * (6 + ((at * 11) % 21))),
      mandatory: at % 9 === 4,
      weight: WEIGHTS[at % WEIGHTS.length],
      labels: { customer: CUSTOMERS[at % CUSTOMERS.length] ?? "" },
    };
    await daemon.api.addJob({ instance: "mill", job });
  }
  for (const id of ids.filter((_, at) => at % 21 === 0)) daemon.run(`start ${id}`);
  daemon.run("advance 08:30");

  const page = await visit(t, daemon.url("mill"), { viewport: { width: 1600, height: 1000 } });
  await field(page, "Search jobs").waitFor();
  await page.getByRole("button", { name: /\d late/ }).dispatchEvent("click");
  await shows(region(page, "Why it is late"), "It would be accepted");
  await page.screenshot({ path: "../docs/board.png", animations: "disabled" });
});
