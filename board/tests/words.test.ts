/** The board words an event as the command line does. Both are tested against one table. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { fromJson, type JsonValue } from "@bufbuild/protobuf";
import cases from "../../tests/words.json" with { type: "json" };
import { EventSchema } from "../src/generated/dueline/v1/scheduler_pb";
import { sentence } from "../src/words/decisions";
import { unitsOf } from "../src/words/units";

for (const [words, event] of Object.entries(cases)) {
  test(words, () => {
    const clauses = sentence(fromJson(EventSchema, event as JsonValue), unitsOf({ timeZone: "", clock: 0n }));
    assert.equal(clauses.map(({ text }) => text.toLowerCase()).join("; "), words);
  });
}
