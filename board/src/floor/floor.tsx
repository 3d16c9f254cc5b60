/** All machines of a plant with what each does now, and the links to their operators' pages. */

import type { VNode } from "preact";
import { machinesOfCentre, type Plan } from "../daemon/plan";
import { type Placed, stepsByMachine } from "../daemon/steps";
import type { Machine } from "../generated/dueline/v1/scheduler_pb";
import { Badge } from "../views/parts";
import { address } from "../views/route";
import { backAt } from "../words/machines";
import { plain } from "../words/text";
import type { Units } from "../words/units";

export function Floor({ plan, units }: { plan: Plan; units: Units }): VNode {
  const { name, workCentres, clock } = plan.instance;
  const queues = stepsByMachine(plan);
  return (
    <section class="panel floor" aria-label="Floor">
      <header>
        <h2>Each machine and centre has a page for its operator</h2>
      </header>
      <div class="body">
        {workCentres.map((centre) => (
          <section key={centre.name}>
            <h3>
              <a href={address(name, "centre", centre.name)}>{plain(centre.name)}</a>
            </h3>
            {centre.unlimited && <small>Any number of steps at once</small>}
            {machinesOfCentre(plan.instance, centre.name).map((machine) => (
              <a key={machine.name} class="machine" href={address(name, "machine", machine.name)}>
                <b>{plain(machine.name)}</b>{" "}
                <Doing machine={machine} queue={queues.get(machine.name) ?? []} clock={clock} units={units} />
              </a>
            ))}
          </section>
        ))}
      </div>
    </section>
  );
}

interface DoingProps {
  machine: Machine;
  queue: Placed[];
  clock: bigint;
  units: Units;
}

function Doing({ machine, queue, clock, units }: DoingProps): VNode {
  const [first] = queue;
  const back = backAt(machine, clock);
  if (back !== undefined) return <span class="warning">down until {units.deadlineToMinute(back)}</span>;
  if (!first) return <small>no work</small>;
  if (first.step.state !== "running") return <small>next: {plain(first.order.id)}</small>;
  return (
    <span>
      <Badge kind="running" /> {plain(first.order.id)}
    </span>
  );
}
