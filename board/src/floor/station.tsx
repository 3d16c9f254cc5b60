/** The operator's page for one machine or one centre, made for a tablet or a phone. */

import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Plan } from "../daemon/plan";
import { keyOfStep, type Placed, placedSteps, runningFirst, stepsByMachine } from "../daemon/steps";
import { Breakdown } from "../forms/breakdown";
import type { FormProps } from "../forms/confirmation";
import { useWriting } from "../views/hooks";
import { Outcome } from "../views/parts";
import { address } from "../views/route";
import type { Sentence } from "../words/effects";
import { backAt, stoppedUntil } from "../words/machines";
import { counted, plain } from "../words/text";
import { unitsOf } from "../words/units";
import { Card } from "./card";
import { DayList } from "./day-list";

/** How many steps of a machine are listed at first, and added on request. */
const PAGE = 6;
/** A centre's page lists fewer for each machine, so that all its machines are in reach without long scrolling. */
const PAGE_OF_SEVERAL = 3;

interface Props {
  plan: Plan;
  kind: "machine" | "centre";
  name: string;
  mayReport: boolean;
}

/** A machine's steps. An unlimited centre has one such queue, without a machine. */
export interface Queue {
  title: string;
  machine: string;
  steps: Placed[];
}

function queuesOf({ plan, kind, name }: Omit<Props, "mayReport">): Queue[] {
  const { machines, workCentres } = plan.instance;
  if (kind === "centre" && workCentres.some((centre) => centre.name === name && centre.unlimited)) {
    const atCentre = placedSteps(plan).filter(({ step }) => step.centre === name);
    return [{ title: name, machine: "", steps: runningFirst(atCentre) }];
  }
  const steps = stepsByMachine(plan);
  return machines
    .filter((machine) => (kind === "machine" ? machine.name : machine.workCentre) === name)
    .map((machine) => ({ title: machine.name, machine: machine.name, steps: steps.get(machine.name) ?? [] }));
}

export function Station({ plan, kind, name, mayReport }: Props): VNode {
  const { instance } = plan;
  const units = useMemo(() => unitsOf(instance), [plan]);
  const queues = useMemo(() => queuesOf({ plan, kind, name }), [plan]);
  const action = useWriting<Sentence>();
  const [isReporting, setReporting] = useState(false);
  const props: FormProps = { instance, units, action };
  const machines = queues.map(({ machine }) => machine).filter(Boolean);
  const all = (
    <a class="button" href={address(instance.name, "floor")}>
      All machines
    </a>
  );
  if (queues.length === 0) {
    return (
      <main class="notice">
        <p>
          {plain(instance.name)} has no {kind === "centre" ? "work centre" : kind} called {plain(name)}.
        </p>
        <p>{all}</p>
      </main>
    );
  }
  return (
    <main class="station">
      <header>
        <div>
          <h2>{plain(name)}</h2>
          <small>{units.timeToMinute(instance.clock)}</small>
        </div>
        <div class="buttons">
          {mayReport && machines.length > 0 && (
            <button type="button" aria-expanded={isReporting} onClick={() => setReporting(!isReporting)}>
              Breakdown
            </button>
          )}
          <button type="button" onClick={() => print()}>
            Print the day
          </button>
          {all}
        </div>
      </header>
      {isReporting && (
        <section class="panel form-part" aria-label="Breakdown">
          <Breakdown {...props} plan={plan} only={machines} />
        </section>
      )}
      <div class="queues">
        {queues.map((queue) => (
          <QueueCards key={queue.title} {...props} queue={queue} isTitled={queues.length > 1} mayReport={mayReport} />
        ))}
      </div>
      <Outcome of={action.outcome} />
      <DayList instance={instance} queues={queues} />
    </main>
  );
}

function positionOf({ step }: Placed, isFirstWaiting: boolean): "Running" | "Next" | "Later" {
  if (step.state === "running") return "Running";
  return isFirstWaiting ? "Next" : "Later";
}

interface QueueProps extends FormProps {
  queue: Queue;
  isTitled: boolean;
  mayReport: boolean;
}

function QueueCards({ queue, isTitled, mayReport, ...props }: QueueProps): VNode {
  const { instance, units } = props;
  const { title, machine, steps } = queue;
  const [most, setMost] = useState(isTitled ? PAGE_OF_SEVERAL : PAGE);
  // The first step always has its buttons, and one other may be opened.
  const [opened, setOpened] = useState<string>();
  const own = instance.machines.find(({ name }) => name === machine);
  const back = own && (backAt(own, instance.clock) ?? stoppedUntil(instance.calendar, instance.clock));
  const firstWaiting = steps.findIndex(({ step }) => step.state !== "running");
  return (
    <section class="queue" aria-label={plain(title)}>
      {isTitled && (
        <h3>
          <a href={address(instance.name, "machine", machine)}>{plain(title)}</a>
        </h3>
      )}
      {back !== undefined && <p class="note caution">Down until {units.deadlineToMinute(back)}</p>}
      {steps.length === 0 && <p class="nothing">No work is planned here.</p>}
      {steps.slice(0, most).map((placed, at) => {
        const key = keyOfStep(placed);
        return (
          <Card
            key={key}
            {...props}
            {...placed}
            machine={machine}
            position={positionOf(placed, at === firstWaiting)}
            isFirst={at === 0}
            hasButtons={mayReport && (at === 0 || opened === key)}
            onToggle={mayReport && at > 0 ? () => setOpened(opened === key ? undefined : key) : undefined}
          />
        );
      })}
      {steps.length > most && (
        <button type="button" onClick={() => setMost(most + 2 * PAGE)}>
          Show more of the {counted(steps.length, "step")}
        </button>
      )}
    </section>
  );
}
