/** Finding an order from the first page, wherever it is planned and also once it is delivered. */

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { readDeliveries } from "../daemon/deliveries";
import { readPlanOnce } from "../daemon/live";
import {
  find,
  holdsEvery,
  isPlant,
  labelsInWords,
  type Plan,
  type Row,
  rowAt,
  unitsOfPlan,
  wordsOf,
} from "../daemon/plan";
import type { CompletedJob, Instance } from "../generated/dueline/v1/scheduler_pb";
import { finishOf } from "../words/facts";
import { progressOf } from "../words/progress";
import { capitalised, count, plain } from "../words/text";
import { DeliveryCells } from "./deliveries";
import { useAnswer } from "./hooks";
import { Headings, Problem, State } from "./parts";
import { address } from "./route";

/** Each instance lists at most so many open orders, and as many delivered ones. */
const MOST_LISTED = 25;
/** A plan that follows the clock slides without a new revision, so it is read again after so many seconds. */
const STALE_AFTER = 60n;

function progressInWords(row: Row, instance: Instance): string {
  if (isPlant(instance)) return capitalised(progressOf(row));
  return row.kind === "running" ? "Running" : "Waiting";
}

interface Contents {
  plan: Plan;
  delivered: CompletedJob[];
}

async function readContents(instance: Instance): Promise<Contents> {
  const plan = await readPlanOnce(instance);
  return { plan, delivered: (await readDeliveries({ instance: instance.name })).jobs };
}

export function Finder({ instances, search }: { instances: Instance[]; search: string }): VNode {
  return (
    <section class="panel finder" aria-label="Found">
      {instances.map((instance) => (
        <Found key={instance.uid} instance={instance} search={search} />
      ))}
      {/* The style sheet shows this while there is nothing above it. */}
      <p class="nothing">No order has that in its number or its labels.</p>
    </section>
  );
}

function Found({ instance, search }: { instance: Instance; search: string }): VNode | null {
  const contents = useAnswer(
    () => readContents(instance),
    instance.uid,
    `${instance.revision} ${instance.clock / STALE_AFTER}`,
  );
  if (contents.problem) return <Problem of={{ problem: `${plain(instance.name)}: ${contents.problem}` }} />;
  if (!contents.value) return <small>Looking in {plain(instance.name)}…</small>;
  return <Matches {...contents.value} search={search} />;
}

function Matches({ plan, delivered, search }: Contents & { search: string }): VNode | null {
  const { name } = plan.instance;
  const units = unitsOfPlan(plan);
  const open = useMemo(() => {
    const phrase = search.trim().toLowerCase();
    // An order whose id equals the search comes first, then those with a label that equals it, and then the rest.
    const closeness = (at: number): number => {
      if (plan.ids[at]?.toLowerCase() === phrase) return 2;
      return `${plan.labels[at]},`.toLowerCase().includes(`: ${phrase},`) ? 1 : 0;
    };
    const ranked = find(plan, search).map((at) => ({ at, closeness: closeness(at) }));
    return ranked.sort((a, b) => b.closeness - a.closeness).map(({ at }) => at);
  }, [plan, search]);
  const done = useMemo(() => {
    const words = wordsOf(search);
    return delivered.filter(({ id, labels }) => holdsEvery(`${id} ${labelsInWords(labels)}`, words)).reverse();
  }, [delivered, search]);
  if (open.length + done.length === 0) return null;
  const unlisted = Math.max(0, open.length - MOST_LISTED) + Math.max(0, done.length - MOST_LISTED);
  return (
    <div>
      <table class="list">
        <caption>{plain(name)}</caption>
        <Headings names={["Order", "State", "Ships", "Due", "Now", "Labels"]} />
        <tbody>
          {open.slice(0, MOST_LISTED).map((at) => {
            const row = rowAt(plan, at);
            return (
              <tr key={row.id}>
                <th scope="row">
                  <a href={address(name, "order", row.id)}>{plain(row.id)}</a>
                </th>
                <td>
                  <State row={row} />
                </td>
                <td data-name="Ships">
                  <b>{finishOf(row, units)}</b>
                </td>
                <td data-name="Due">
                  {units.deadline(row.due)}
                  {row.firstDue !== undefined && <small> (first {units.deadline(row.firstDue)})</small>}
                </td>
                <td>{progressInWords(row, plan.instance)}</td>
                <td class="labels">{row.labels}</td>
              </tr>
            );
          })}
          {done.slice(0, MOST_LISTED).map((job, at) => (
            <tr key={at}>
              <DeliveryCells job={job} units={units} />
              <td>Delivered</td>
              <td class="labels">{labelsInWords(job.labels)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {unlisted > 0 && <small>And {count(unlisted)} more. Another word narrows the search.</small>}
    </div>
  );
}
