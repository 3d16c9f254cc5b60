/** How a work centre stands, for its own page and for its card in the overview. */

import type { VNode } from "preact";
import { isPlant, type Kind, lateCount, nounOf, openCount, type Row, toRow } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { outages, runningOn, stoppedUntil } from "../words/machines";
import { count, counted, someOf } from "../words/text";
import type { Units } from "../words/units";
import { Badge } from "./parts";

/** Counts the broken promises of both waiting and running jobs. In a plant, the first count has both already. */
export function brokenPromises(instance: Instance): bigint {
  return instance.brokenPromiseCount + (isPlant(instance) ? 0n : instance.runningBrokenPromiseCount);
}

export function Counts({ instance }: { instance: Instance }): VNode {
  const broken = brokenPromises(instance);
  const late = lateCount(instance);
  const tile = (kind: Kind, amount: number, name: string): VNode => (
    <li class={amount > 0 ? kind : "none"}>
      <b>{count(amount)}</b> <span>{name}</span>
    </li>
  );
  return (
    <ul class="counts">
      {tile("accepted", openCount(instance) - late, "on time")}
      {tile("late", late, "late")}
      {tile("broken", Number(broken), broken === 1n ? "broken promise" : "broken promises")}
    </ul>
  );
}

/** How good the plan is. That of a plain book is always the best. */
export function Quality({ instance }: { instance: Instance }): VNode | null {
  const { general, acceptedWeight, weightBound, acceptedCount, rejectedCount } = instance;
  if (acceptedCount + rejectedCount === 0n) return null;
  const gap = general ? weightBound - acceptedWeight : 0n;
  const weightOnlyCountsJobs = !general || acceptedWeight === acceptedCount;
  if (gap === 0n && weightOnlyCountsJobs) {
    return (
      <p class="quality">
        <span>Proven best</span>
        <small>no plan has more {nounOf(instance)}s on time</small>
      </p>
    );
  }
  if (weightOnlyCountsJobs) {
    return (
      <p class="quality">
        <span>Best found</span>
        <small>at most {count(gap)} more could be on time</small>
      </p>
    );
  }
  return (
    <p class="quality">
      <span>
        Weight <b>{count(acceptedWeight)}</b> on time
      </span>
      <small>{gap === 0n ? "proven best" : `not proven best: at most ${count(gap)} more is possible`}</small>
    </p>
  );
}

interface Props {
  instance: Instance;
  units: Units;
}

/** What is on the machines, and which of them are down. */
export function Running({ instance, units }: Props): VNode {
  const rows = instance.runningJobs.map(toRow);
  const [first] = rows;
  const allBack = stoppedUntil(instance.calendar, instance.clock);
  const down =
    allBack === undefined
      ? outages(instance.machines, instance.clock, units)
      : `all machines down until ${units.deadlineToMinute(allBack)}`;
  if (!first) {
    return (
      <p class="at-work none">
        <span>Nothing is running</span>
        {down && <small class="warning">{down}</small>}
      </p>
    );
  }
  // A plant runs too many orders at once to name them here.
  if (isPlant(instance)) {
    return (
      <p class="at-work">
        <span>
          <Badge kind="running" /> <Occupancy instance={instance} />
        </span>
        {down && <small class="warning">{down}</small>}
      </p>
    );
  }
  return (
    <p class="at-work">
      <span>
        <Badge kind="running" /> <b>{someOf(rows.map((row) => row.id))}</b>
      </span>
      <small>
        {instance.machines.length > 1 ? (
          <Occupancy instance={instance} />
        ) : (
          <Progress instance={instance} units={units} row={first} />
        )}
        {down && <span class="warning">, {down}</span>}
      </small>
    </p>
  );
}

function Occupancy({ instance }: { instance: Instance }): VNode {
  const { machines, runningBrokenPromiseCount: broken } = instance;
  const busy = machines.filter(({ name }) => runningOn(instance, name) !== undefined);
  return (
    <>
      on {busy.length} of {machines.length} machines
      {broken > 0n && <span class="alarm">, with {counted(broken, "broken promise")}</span>}
    </>
  );
}

/** How the job on the only machine is doing. */
function Progress({ instance, units, row: { mandatory, finish, due } }: Props & { row: Row }): VNode {
  const overdue = !mandatory && Math.max(finish, Number(instance.clock)) > due;
  return (
    <>
      {finish > instance.clock ? `until ${units.deadlineToMinute(finish)}` : "its planned time is up"}
      {overdue && <span class="warning">, after its due date</span>}
      {instance.runningBrokenPromiseCount > 0n && <span class="alarm">, after its promised date</span>}
    </>
  );
}
