/** Weights, releases and several machines. */

import assert from "node:assert/strict";
import { test } from "node:test";
import type { Locator, Page } from "playwright-core";
import {
  Daemon,
  edges,
  eventually,
  field,
  fitsTheScreen,
  mill,
  near,
  PHONE,
  press,
  region,
  row,
  shop,
  shows,
  visit,
} from "./support";

function bar(page: Page, id: string): Locator {
  return page.locator(".drawing .job").filter({ hasText: `${id}:` });
}

/** The name of the lane in which a job's bar lies. */
async function laneOf(page: Page, id: string): Promise<string | undefined> {
  const box = await bar(page, id).boundingBox();
  for (const name of await page.locator(".lane .name").all()) {
    const lane = await name.boundingBox();
    if (box && lane && box.y >= lane.y && box.y + box.height <= lane.y + lane.height)
      return name.locator("b").innerText();
  }
  return undefined;
}

/** Waits until the chart has each job on the machine that the daemon gave it. */
function lanesMatch(page: Page, daemon: Daemon, instance: string): Promise<void> {
  return eventually(async () => {
    for await (const { jobs } of daemon.api.getSchedule({ instance })) {
      for (const { job, machine } of jobs) assert.equal(await laneOf(page, job?.id ?? ""), machine);
    }
  });
}

test("a plain book shows nothing of weights or machines, until a job has a weight", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await shows(page.getByRole("columnheader"), "Job State Takes Start Finish Due Labels");
  assert.doesNotMatch(await page.getByRole("main").innerText(), /weight|machine|release/i);
  daemon.run("update shaft --weight 1200");
  await shows(region(page, "Summary"), "Weight 1,202 on time proven best");
  await shows(row(page, "shaft"), "on time 1,200 2h");
  assert.match((await page.locator(".row title").first().textContent()) ?? "", /^shaft: .*, weight 1,200$/);
  await row(page, "flange").click();
  await shows(page.getByRole("complementary"), "Weight 1");
});

test("each machine has a lane, with its jobs, its downtime and their releases", async (t) => {
  const daemon = await shop(t);
  const page = await visit(t, daemon.url("shop"));
  await shows(page.locator(".lane .name"), "A B C down until Mon 1 Mar 12:00");
  await lanesMatch(page, daemon, "shop");
  await eventually(async () => {
    const [eight, noon] = await edges(page, ".down");
    near((await edges(page, ".release"))[0], eight + ((noon - eight) * 5) / 4);
  });
  await bar(page, "gear").click();
  await shows(
    page.getByRole("complementary"),
    `Release Mon 1 Mar 13:00 Weight 1 Machine ${await laneOf(page, "gear")}`,
  );
  await shows(row(page, "gear"), `on time ${await laneOf(page, "gear")} 1 1h`);

  // The late pin fills a gap before the accepted gear.
  await page.getByLabel("Rows").selectOption("By job");
  await shows(page.locator(".row .name"), "▲ pin ✓ gear");
  daemon.run("advance 12:00");
  await shows(region(page, "Summary"), "Mon 1 Mar 2027 12:00");
  assert.equal(await page.locator(".drawing .down").count(), 0);
  assert.doesNotMatch(await region(page, "Summary").innerText(), /down/);
});

test("a change of machines that decides nothing still moves the jobs", async (t) => {
  const daemon = await new Daemon(t).start();
  daemon.run("create press --machines A,B");
  daemon.run("add a --takes 5 --due 5");
  daemon.run("add b --takes 5 --due 99");
  const page = await visit(t, daemon.url("press"));
  await lanesMatch(page, daemon, "press");
  const name = await laneOf(page, "b");
  const { event } = await daemon.api.updateInstance({ name: "press", removeMachines: [name ?? ""] });
  assert.deepEqual(event?.decisions, []);
  await shows(row(page, "b"), "on time 5 5 10 99");
  await shows(page.getByRole("log"), `Machine ${name} removed`);
});

test("jobs run side by side while a machine is free, and one pauses when its machine goes down", async (t) => {
  const daemon = await shop(t);
  const page = await visit(t, daemon.url("shop"));
  for (const id of ["shaft", "flange"]) {
    await row(page, id).click();
    await press(page, "Start");
    await shows(page.locator(".outcome"), `${id} started on machine ${await laneOf(page, id)}`);
  }
  await shows(region(page, "Summary"), "on 2 of 3 machines, machine C down until Mon 1 Mar 12:00");
  assert.equal(await page.locator(".job.running").count(), 2);
  daemon.run(`down --machine ${await laneOf(page, "shaft")} --for 1h`);
  await shows(page.getByRole("log"), "down until Mon 1 Mar 09:00; pauses shaft");
  await shows(region(page, "Summary"), "running flange on 1 of 3 machines");
});

test("a job starts on the machine that the planner picks, of those that are free", async (t) => {
  const daemon = await shop(t);
  daemon.run("configure --add-machine D");
  daemon.run("start flange --machine A");
  const page = await visit(t, daemon.url("shop"));
  await row(page, "shaft").click();
  const machines = await field(page, "Start on").getByRole("option").allInnerTexts();
  assert.deepEqual(machines.slice(1), ["Start on machine B", "Start on machine D"]);
  const { job } = await daemon.api.getJob({ instance: "shop", jobId: "shaft" });
  const other = job?.machine === "B" ? "D" : "B";
  await field(page, "Start on").selectOption(other);
  await press(page, "Start");
  await shows(page.locator(".outcome"), `shaft started on machine ${other}`);
});

test("an order takes a weight and a release, and its quote waits for the release", async (t) => {
  const daemon = await mill(t);
  const page = await visit(t, daemon.url("mill"));
  await press(page, "New order");
  await page.getByLabel("Job id").fill("gear");
  await field(page, "Takes").fill("1h");
  await page.getByText("Weight and release").click();
  await field(page, "Weight").fill("0");
  await shows(page.getByRole("complementary"), '"0" is not a weight');
  await field(page, "Weight").fill("7");
  await page.getByLabel("Release date").fill("2027-03-03");
  await press(page, "Earliest without displacing a job Wed 3 Mar 09:00");
  await press(page, "Add");
  await shows(row(page, "gear"), "on time 7 1h Wed 3 Mar 08:00");
  const { job } = await daemon.api.getJob({ instance: "mill", jobId: "gear" });
  assert.equal(job?.job?.release, BigInt(Date.parse("2027-03-03T00:00+01:00") / 1000));
});

test("a late job names what is in its way", async (t) => {
  const daemon = await shop(t);
  daemon.run("add bolt --takes 2h --due 14:00 --release 13:00");
  daemon.run("add beam --takes 5h --due 11:00");
  const page = await visit(t, daemon.url("shop"));
  daemon.run("add old --takes 1h --due 2027-02-26");
  const says = async (id: string, text: string): Promise<void> => {
    await row(page, id).click();
    await shows(region(page, "Why it is late"), text);
  };
  await says("bolt", "It cannot start before Mon 1 Mar 13:00, which leaves too little time for the 2h");
  await says("old", "It is overdue");
  await says("beam", "Too little time is left for the 5h that it needs: even alone, it would end on Mon 1 Mar 13:00.");
  await says("pin", "other jobs take 2h. This job needs 1h, so 30m is missing.");
  daemon.run("promise shaft");
  daemon.run("promise flange");
  await says("pin", "The promised jobs leave it no room.");
});

test("256 machines and 5,000 jobs draw only what is in sight, and an unproven plan says so", async (t) => {
  const daemon = await new Daemon(t).start();
  const machines = Array.from({ length: 256 }, (_, at) => ({ name: `m${at}` }));
  const jobs = Array.from({ length: 5000 }, (_, at) => ({
    id: `job-${at}`,
    processingTime: BigInt(10 + ((at * 37) % 50)),
    due: BigInt(60 + ((at * 7919) % 400)),
    weight: BigInt(1 + (at % 9)),
  }));
  const { instance } = await daemon.api.createInstance({ name: "farm", machines, jobs });
  assert(instance && instance.weightBound > instance.acceptedWeight);
  const page = await visit(t, daemon.url("farm"));
  const gap = (instance.weightBound - instance.acceptedWeight).toLocaleString("en");
  await shows(region(page, "Summary"), `on time not proven best: at most ${gap} more is possible`);
  await shows(region(page, "Chart"), "of 256");
  assert((await page.locator("*").count()) < 2500);
  await page.getByRole("group", { name: "Gantt chart" }).press("End");
  const last = await page.getByRole("complementary").getByRole("heading").innerText();
  const { job } = await daemon.api.getJob({ instance: "farm", jobId: last });
  await eventually(async () => assert.equal(await laneOf(page, last), job?.machine));
});

test("on a phone, lanes and new dates fit the screen", async (t) => {
  const page = await visit(t, (await shop(t)).url("shop"), PHONE);
  await shows(page.getByRole("columnheader"), "Job State Machine Due");
  await press(page, "New dates");
  await shows(page.locator(".dates"), "pin");
  await fitsTheScreen(page);
});
