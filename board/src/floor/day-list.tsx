/** An operator's page on paper: each machine's steps for one day. The screen does not show it. */

import type { VNode } from "preact";
import { keyOfStep } from "../daemon/steps";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { spansFrom } from "../load/spans";
import { Headings } from "../views/parts";
import { finishOf, startOf } from "../words/facts";
import { nextDestination, readiness } from "../words/progress";
import { count, plain } from "../words/text";
import { unitsOf, withoutToday } from "../words/units";
import type { Queue } from "./station";

/** A machine's list ends after so many steps. In ticks there are no days, so nothing else would end it. */
const MOST_STEPS = 100;

/** When work on these machines next goes on: at the clock if a step is running or none is planned. */
function nextWork(queues: Queue[], clock: number): number {
  const starts: number[] = [];
  for (const { steps } of queues) {
    const [first] = steps;
    if (!first) continue;
    if (first.step.state === "running") return clock;
    starts.push(first.step.start);
  }
  return starts.length > 0 ? Math.max(clock, Math.min(...starts)) : clock;
}

/** The day is the first on which there is work, so a list that is printed in the evening is tomorrow's. */
export function DayList({ instance, queues }: { instance: Instance; queues: Queue[] }): VNode {
  const units = unitsOf(instance);
  const clock = Number(instance.clock);
  const begins = nextWork(queues, clock);
  const [day] = units.zone ? spansFrom(begins, "day", 1, units.zone) : [];
  const onDay = (text: string): string => withoutToday(text, BigInt(begins), units);
  return (
    <div class="day-list">
      {queues.map(({ title, steps }) => {
        const ofDay = day ? steps.filter(({ step }) => step.start < day.end) : steps;
        return (
          <section key={title}>
            <h2>
              {plain(title)}
              {day && `, ${day.name}`}
            </h2>
            <small>
              {plain(instance.name)}, as planned at {units.timeToMinute(clock)}
            </small>
            <table>
              <Headings names={["Done", "Order", "Start", "Finish", "Takes", "The part"]} />
              <tbody>
                {ofDay.slice(0, MOST_STEPS).map(({ order, step }) => (
                  <tr key={keyOfStep({ order, step })}>
                    <td>☐</td>
                    <td>
                      <b>{plain(order.id)}</b> step {plain(step.id)}{" "}
                      <small>{[order.labels, step.labels].filter(Boolean).join(", ")}</small>
                    </td>
                    <td>{onDay(startOf(step, units))}</td>
                    <td>{onDay(finishOf(step, units))}</td>
                    <td>{units.duration(step.takes)}</td>
                    <td>
                      {step.state === "running" ? "Running" : onDay(readiness(order, step, units))}{" "}
                      <small>{nextDestination(order, step)}</small>
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
            {ofDay.length === 0 && <p>No work is planned on this day.</p>}
            {ofDay.length > MOST_STEPS && <p>And {count(ofDay.length - MOST_STEPS)} more.</p>}
          </section>
        );
      })}
    </div>
  );
}
