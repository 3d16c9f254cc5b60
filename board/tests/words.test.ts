/** The board words an event as the command line does. Both are tested against one table. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { create, fromJson, type JsonValue } from "@bufbuild/protobuf";
import cases from "../../tests/words.json" with { type: "json" };
import { Cause, EventSchema, InstanceSchema, JobState } from "../src/generated/dueline/v1/scheduler_pb";
import { inPlannersWords } from "../src/words/advice";
import { outcomeOf, preview, sentence } from "../src/words/decisions";
import type { Sentence } from "../src/words/effects";
import { unitsOf } from "../src/words/units";

for (const [words, event] of Object.entries(cases)) {
  test(words, () => {
    const clauses = sentence(fromJson(EventSchema, event as JsonValue), unitsOf({ timeZone: "", clock: 0n }));
    assert.equal(clauses.map(({ text }) => text.toLowerCase()).join("; "), words);
  });
}

test("a breakdown in a plant says which orders it interrupts and which it unpins, where that is known", () => {
  const units = unitsOf({ timeZone: "", clock: 0n });
  const workCentres = [{ name: "Saw" }];
  const saw = { name: "Saw-1", workCentre: "Saw" };
  const other = { name: "Saw-2", workCentre: "Saw" };
  const runningOn = (id: string, machine: string) => ({ id, steps: [{ progress: { machine, runningSince: 0n } }] });
  const before = create(InstanceSchema, {
    workCentres,
    machines: [saw, other],
    runningJobs: [{ job: runningOn("a", saw.name) }, { job: runningOn("b", other.name) }],
  });
  const stillOnTime = { state: JobState.ACCEPTED, previousState: JobState.ACCEPTED };
  const decisions = [{ id: "a", steps: [{}] }, runningOn("b", other.name), { id: "c", steps: [{}] }].map((job) => ({
    job,
    ...stillOnTime,
  }));
  const leaving = (machines: object[]) =>
    create(EventSchema, { cause: Cause.INSTANCE_UPDATED, setup: { workCentres, machines }, decisions });
  const texts = (clauses: Sentence): string[] => clauses.map(({ text }) => text);

  const breakdown = leaving([{ ...saw, downUntil: 5n }, other]);
  assert.deepEqual(texts(preview(breakdown, before, units)), ["interrupts a", "unpins b, c"]);
  assert.deepEqual(texts(outcomeOf(breakdown, before, units)).slice(1), ["interrupts a", "unpins b, c"]);
  assert.deepEqual(texts(sentence(breakdown, units)).slice(1), ["interrupts or unpins a, b, c"]);
  assert.deepEqual(texts(preview(leaving([other]), before, units)), ["interrupts a", "updates b, c"]);
});

const REFUSALS = {
  "remove_machines would leave no machine; take the last one down instead":
    "This would leave no machine; take the last one down instead.",
  "update.steps[1].wait must be from 0 to 10^12, not -1": "The wait must be from 0 to 10^12, not -1.",
  "time 2027-03-01 09:00 is in the future; this instance's clock is at 2027-03-01 08:00":
    "The time 2027-03-01 09:00 is in the future; the clock is at 2027-03-01 08:00.",
  "the clock is at 9 already; set allow_backwards to move it back":
    "The clock is at 9 already; “Settings” can move it back.",
  "over the daemon's limit of 5 open jobs; --max-jobs raises it":
    "Over the daemon's limit of 5 open jobs; whoever runs the daemon can raise it.",
  'job "mandatory job instance" exists already; update it, or use another id':
    'Job "mandatory job instance" exists already; change that one, or use another id.',
  'machine "A" is down until 12; report that it is back first':
    'Machine "A" is down until 12; first report under “Breakdown” that it is back.',
};

test("a refusal names no field and no flag, and leaves a user's own text alone", () => {
  for (const [message, words] of Object.entries(REFUSALS)) assert.equal(inPlannersWords(message), words);
});
