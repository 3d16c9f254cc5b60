/** The daemon's JSON, as a real Connect client and a real EventSource see it. */

import assert from "node:assert/strict";
import { type TestContext, test } from "node:test";
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-web";
import { EventSource } from "eventsource";
import type { Api } from "../src/daemon/api";
import { Cause, JobState, PlanFormat, SchedulerService } from "../src/generated/dueline/v1/scheduler_pb";
import { Daemon, eventually } from "./support";

const instance = "mill";

function connect(daemon: Daemon): Api {
  return createClient(SchedulerService, createConnectTransport({ baseUrl: `http://${daemon.address}` }));
}

/** A daemon with one empty instance, which works in ticks. */
async function setUp(t: TestContext, ...flags: string[]): Promise<{ daemon: Daemon; api: Api }> {
  const daemon = await new Daemon(t).start(...flags);
  const api = connect(daemon);
  await api.createInstance({ name: instance });
  return { daemon, api };
}

/** So many jobs of 4 kB each. */
function bulkyJobs(prefix: string, count: number) {
  const job = { processingTime: 1n, due: 9000n, labels: { note: "x".repeat(4000) } };
  return Array.from({ length: count }, (_, number) => ({ ...job, id: `${prefix}${number}` }));
}

async function all<T>(stream: AsyncIterable<T>): Promise<T[]> {
  const messages: T[] = [];
  for await (const message of stream) messages.push(message);
  return messages;
}

async function next<T>(stream: AsyncIterator<T>): Promise<T> {
  const result = await stream.next();
  assert(!result.done, "the stream ended with OK");
  return result.value;
}

/** The call must fail with this code, and with the reason in its ErrorInfo. */
async function refused(call: Promise<unknown>, code: Code, reason: string): Promise<ConnectError> {
  const error = await call.then(() => assert.fail(`there was no ${reason}`), ConnectError.from);
  assert.equal(Code[error.code], Code[code], error.message);
  const info = error.details.find((detail) => "type" in detail && detail.type === "google.rpc.ErrorInfo");
  assert(info?.value instanceof Uint8Array && Buffer.from(info.value).includes(reason), error.message);
  return error;
}

test("a job comes back as it was sent, and answers equal those of gRPC-Web", async (t) => {
  const { daemon, api } = await setUp(t);
  const job = { id: 'Welle ⌀8 "😀"', processingTime: 0n, due: 10n ** 15n, release: -5n, labels: { für: "a\nb" } };
  const write = { instance, job, options: { requestId: "once" } };
  const added = await api.addJob(write);
  const [decision] = added.event?.decisions ?? [];
  assert.deepEqual(decision?.job, { $typeName: "dueline.v1.Job", mandatory: false, steps: [], ...job });
  assert.equal(decision?.state, JobState.ACCEPTED);

  assert.deepEqual(await daemon.api.addJob(write), added);
  assert.deepEqual(await daemon.api.listInstances({}), await api.listInstances({}));
  const question = { instance, jobId: job.id };
  assert.deepEqual(await daemon.api.getJob(question), await api.getJob(question));
});

test("refusals have their code, message and reason", async (t) => {
  const { api } = await setUp(t, "--max-request-bytes", "100000");
  const job = { id: "Rüst", processingTime: 5n, due: 3n };
  await refused(api.getInstance({ name: "none" }), Code.NotFound, "INSTANCE_NOT_FOUND");
  await refused(api.createInstance({ name: instance }), Code.AlreadyExists, "INSTANCE_EXISTS");
  await refused(api.addJob({ instance, job: { id: "a" } }), Code.InvalidArgument, "INVALID_FIELD");
  await refused(api.addJob({ instance, job, options: { expectedRevision: 0n } }), Code.Aborted, "REVISION_MISMATCH");
  await refused(api.editJobs({ instance, add: bulkyJobs("a", 50) }), Code.ResourceExhausted, "LIMIT_EXCEEDED");

  const promise = api.addJob({ instance, job: { ...job, mandatory: true } });
  assert.match((await refused(promise, Code.FailedPrecondition, "MANDATORY_INFEASIBLE")).rawMessage, /Rüst/);

  await refused(all(api.getSchedule({ instance: "none" })), Code.NotFound, "INSTANCE_NOT_FOUND");
  await refused(all(api.watch({ instance, afterRevision: 9n })), Code.OutOfRange, "REVISION_AHEAD");
});

test("tokens and origins hold for calls and streams", async (t) => {
  const daemon = await new Daemon(t).start();
  const api = connect(daemon);
  await api.createInstance({ name: instance });
  const foreign = { headers: { origin: "http://elsewhere.example" } };
  await refused(api.deleteInstance({ name: instance }, foreign), Code.PermissionDenied, "FOREIGN_ORIGIN");
  await assert.rejects(all(api.watch({ instance }, foreign)), { code: Code.PermissionDenied });

  await daemon.kill();
  const token = daemon.run("token add wall --read-only --tokens tokens.jsonl");
  await daemon.start("--tokens", "tokens.jsonl");
  const reader = { headers: { authorization: `Bearer ${token}` } };
  await refused(api.getInstance({ name: instance }), Code.Unauthenticated, "TOKEN_REQUIRED");
  await refused(all(api.watch({ instance })), Code.Unauthenticated, "TOKEN_REQUIRED");
  await refused(api.deleteInstance({ name: instance }, reader), Code.PermissionDenied, "TOKEN_FORBIDS");
  assert.equal((await all(api.getSchedule({ instance }, reader))).length, 1);
});

test("a plan comes in chunks, which equal those of gRPC-Web", async (t) => {
  const { daemon, api } = await setUp(t);
  for (const prefix of ["a", "b"]) await api.editJobs({ instance, add: bulkyJobs(prefix, 600) });
  const chunks = await all(api.getSchedule({ instance }));
  assert(chunks.length > 1);
  assert.equal(chunks.flatMap((chunk) => chunk.jobs).length, 1200);
  assert.deepEqual(chunks, await all(daemon.api.getSchedule({ instance })));
});

test("a file goes in and out as bytes", async (t) => {
  const { api } = await setUp(t);
  const file = new TextEncoder().encode("Order,Hours,Due date\nWelle ⌀8,2,2027-03-01\n");
  const imported = await api.importOrders({ file, fileName: "lathe.csv" });
  assert.equal(imported.instances[0]?.addedCount, 1n);
  const chunks = await all(api.exportPlan({ instance: "lathe", format: PlanFormat.CSV }));
  assert.match(Buffer.concat(chunks.map((chunk) => chunk.content)).toString(), /Welle ⌀8/);
});

test("a watch tells each event at once, resumes, and ends with a reason", async (t) => {
  const { api } = await setUp(t);
  const watch = api.watch({ instance })[Symbol.asyncIterator]();
  const { events, revision, instanceUid } = await next(watch);
  assert.deepEqual([events[0]?.cause, revision], [Cause.SNAPSHOT, 1n]);

  const { event } = await api.addJob({ instance, job: { id: "shaft", processingTime: 4n, due: 6n } });
  const resumed = api.watch({ instance, afterRevision: revision, instanceUid })[Symbol.asyncIterator]();
  for (const stream of [watch, resumed]) {
    let response = await next(stream);
    while (response.events.length === 0) response = await next(stream);
    assert.deepEqual(response.events, [event]);
  }

  await api.deleteInstance({ name: instance });
  for (const stream of [watch, resumed]) {
    await refused(all({ [Symbol.asyncIterator]: () => stream }), Code.NotFound, "INSTANCE_NOT_FOUND");
  }
});

test("a watch that its client cancels is forgotten", async (t) => {
  const { daemon, api } = await setUp(t);
  const metrics = async (): Promise<string> => (await fetch(`http://${daemon.address}/metrics`)).text();
  const cancel = new AbortController();
  await next(api.watch({ instance }, { signal: cancel.signal })[Symbol.asyncIterator]());
  assert.match(await metrics(), /^dueline_watchers 1$/m);
  cancel.abort();
  await eventually(async () => assert.match(await metrics(), /^dueline_watchers 0$/m));
});

test("an EventSource gets every revision once across a kill", async (t) => {
  const { daemon, api } = await setUp(t);
  const source = new EventSource(`http://${daemon.address}/${SchedulerService.typeName}/Watch?instance=${instance}`);
  t.after(() => source.close());
  const seen: string[] = [];
  source.onmessage = ({ data }) => {
    for (const event of JSON.parse(data).events ?? []) seen.push(`${event.revision} ${event.cause}`);
  };
  const add = (id: string) => api.addJob({ instance, job: { id, processingTime: 1n, due: 9n } });

  await eventually(async () => assert.deepEqual(seen, ["1 CAUSE_SNAPSHOT"]));
  await add("before");
  await eventually(async () => assert.equal(seen.length, 2));
  await daemon.kill();
  await daemon.start();
  await add("after");
  await eventually(async () => assert.deepEqual(seen, ["1 CAUSE_SNAPSHOT", "2 CAUSE_JOB_ADDED", "3 CAUSE_JOB_ADDED"]));
});
