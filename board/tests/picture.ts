/** `npm run picture`: makes the manual's pictures again, from made-up orders. */

import { test } from "node:test";
import { Daemon, field, PHONE, region, shows, visit } from "./support";

const ROUTINGS: Record<string, [centre: string, hours: number][]> = {
  shaft: [
    ["Saw", 0.75],
    ["Turning", 3],
    ["Milling", 2],
    ["Grinding", 1.5],
  ],
  flange: [
    ["Saw", 0.5],
    ["Turning", 2.5],
    ["Drilling", 1.5],
  ],
  housing: [
    ["Milling", 5],
    ["Drilling", 2],
    ["Coating", 6],
    ["Assembly", 2],
  ],
  bracket: [
    ["Saw", 0.5],
    ["Milling", 2.5],
    ["Drilling", 1],
    ["Coating", 6],
  ],
  spindle: [
    ["Saw", 1],
    ["Turning", 4],
    ["Grinding", 3],
    ["Assembly", 2.5],
  ],
};
const CUSTOMERS = ["Larch Rail", "Birch Pumps", "Alder Marine"];
const MONDAY = Date.parse("2027-03-01T00:00+01:00") / 1000;

test("the pictures", async (t) => {
  const daemon = await new Daemon(t).start();
  const centres = ["Saw", "Turning=2", "Milling=2", "Drilling", "Grinding", "Coating=unlimited", "Assembly"];
  const settings = "--time-zone Europe/Berlin --start 2027-03-01T07:00";
  daemon.run(`create Works --centre ${centres.join(" --centre ")} ${settings} --shift`, "Mon-Fri 07:00-17:00");
  const parts = Object.entries(ROUTINGS);
  const add = Array.from({ length: 34 }, (_, at) => {
    const [Part = "", routing = []] = parts[(at * 3) % parts.length] ?? [];
    const lot = 1 + ((at * 7) % 3) / 4;
    return {
      id: `A-${201 + at}`,
      steps: routing.map(([workCentre, hours], step) => ({
        id: String(10 * (step + 1)),
        workCentre,
        processingTime: BigInt(900 * Math.round(4 * hours * lot)),
      })),
      due: BigInt(MONDAY + 86_400 * ([2, 2, 3, 4, 5, 8][(at * 5) % 6] ?? 0)),
      mandatory: at % 9 === 4,
      labels: { Customer: CUSTOMERS[at % CUSTOMERS.length] ?? "", Part },
    };
  });
  await daemon.api.editJobs({ instance: "Works", add });
  for await (const { jobs } of daemon.api.getSchedule({ instance: "Works" })) {
    const first = jobs.filter(({ start }) => start === BigInt(MONDAY + 7 * 3600));
    for (const { job } of first) daemon.run(`start ${job?.id}`);
  }
  daemon.run("advance 07:20");

  const page = await visit(t, daemon.url("Works"), { viewport: { width: 1600, height: 950 } });
  await page.locator(".drawing .closed").first().waitFor();
  await field(page, "Show").selectOption("Late");
  await page.locator(".jobs tbody tr").first().click();
  await field(page, "Show").selectOption("All");
  await shows(region(page, "Why it is late"), "It would be on time");
  await page.screenshot({ path: "../docs/board.png", animations: "disabled" });

  const phone = await visit(t, `${daemon.url("Works")}?machine=Saw`, { ...PHONE, colorScheme: "dark" });
  await shows(phone.getByRole("article").first(), "Running since");
  await phone.screenshot({ path: "../docs/board-operator.png" });
});
