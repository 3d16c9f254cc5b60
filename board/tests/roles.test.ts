/** The flags that a choice in a column's list comes to. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { create } from "@bufbuild/protobuf";
import { type FileColumn, FileColumnSchema } from "../src/generated/dueline/v1/scheduler_pb";
import { assign, roleOf, withPairs } from "../src/import/roles";

/** Columns called A, B, C and so on, with these roles. */
function columns(...roles: string[]): FileColumn[] {
  return roles.map((role, at) => create(FileColumnSchema, { reference: "ABCDE"[at], roles: role ? [role] : [] }));
}

test("an id gathers columns, and a due date moves to another", () => {
  assert.deepEqual(assign(columns("", "id"), 0, "id")[1], { id: ["A,B"] });
  const [after, flags] = assign(columns("due", "label"), 1, "due");
  assert.deepEqual(after.map(roleOf), ["", "due"]);
  assert.deepEqual(flags, { due: ["B"], label: [] });
});

test("a time of day follows its date in the flag, wherever it stands, and goes with it", () => {
  const [, flags] = assign(columns("", "due"), 0, "due-time");
  assert.deepEqual(flags, { due: ["B,A"] });
  const read = withPairs(columns("due", "due"), flags);
  assert.deepEqual(read.map(roleOf), ["due-time", "due"]);
  assert.deepEqual(assign(read, 0, "")[1], { due: ["B"] });
  assert.deepEqual(assign(read, 1, "")[1], { due: [] });
});

test("a quantity takes the place of a duration", () => {
  assert.deepEqual(assign(columns("duration", ""), 1, "quantity")[1], { duration: [], quantity: ["B"] });
});

test("a column of promises that is not wanted is not found again", () => {
  assert.deepEqual(assign(columns("mandatory"), 0, "")[1], { mandatory: ["none"] });
});
