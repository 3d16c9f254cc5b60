/** Steps reach the page as the worker read them. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { packSteps, unpackSteps } from "../src/daemon/packing";
import type { StepRow } from "../src/daemon/plan";

test("every field of a step outlasts packing", () => {
  const texts = { id: "10", centre: "Milling", machine: "big", family: "steel", labels: "note: a, b" };
  const times = { takes: 1, start: -2, finish: 10 ** 15, wait: 4, changeover: 5 };
  const first: StepRow = {
    ...texts,
    ...times,
    state: "ready",
    eligible: ["big", "a, b"],
    isPinned: true,
    isPaused: false,
  };
  const second: StepRow = { ...first, id: "", state: "done", eligible: [], isPinned: false, isPaused: true };
  const orders = [[first, second], [second]];
  assert.deepEqual(unpackSteps(packSteps(orders)), orders);
});
