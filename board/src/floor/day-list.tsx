/** An operator's page on paper: each machine's steps for one day. The screen does not show it. */

import type { VNode } from "preact";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { spansFrom } from "../load/spans";
import { Headings } from "../views/parts";
import { finishOf, startOf } from "../words/facts";
import { nextStop, readiness } from "../words/progress";
import { count, plain } from "../words/text";
import { brief, unitsOf } from "../words/units";
import type { Queue } from "./station";

/** For a day with very many steps, and for ticks, which have no days. */
const MOST_STEPS = 100;

/** The day is the first on which there is work, so a list that is printed in the evening is tomorrow's. */
export function DayList({ instance, queues }: { instance: Instance; queues: Queue[] }): VNode {
  const units = unitsOf(instance);
  const clock = Number(instance.clock);
  const waiting = queues.flatMap(({ steps }) => steps.find(({ step }) => step.state !== "running")?.step.start ?? []);
  const isRunning = queues.some(({ steps }) => steps[0]?.step.state === "running");
  const begins = isRunning || waiting.length === 0 ? clock : Math.max(clock, Math.min(...waiting));
  const [day] = units.zone ? spansFrom(begins, "day", 1, units.zone) : [];
  const onDay = (text: string): string => brief(text, BigInt(begins), units);
  return (
    <div class="day-list">
      {queues.map(({ title, steps }) => {
        const ofDay = steps.filter(({ step }) => step.start < (day?.end ?? Infinity));
        return (
          <section key={title}>
            <h2>
              {plain(title)}
              {day && `, ${day.name}`}
            </h2>
            <small>
              {plain(instance.name)}, as planned at {units.time(units.round(clock, "floor"))}
            </small>
            <table>
              <Headings names={["Done", "Order", "Start", "Finish", "Takes", "The part"]} />
              <tbody>
                {ofDay.slice(0, MOST_STEPS).map(({ order, step }) => (
                  <tr key={JSON.stringify([order.id, step.id])}>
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
                      <small>{nextStop(order, step)}</small>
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
