/** A plant's steps as one array of numbers. As objects, they would stall the page on their way from the worker. */

import type { StepRow } from "./plan";

export interface PackedSteps {
  /** For each order its number of steps, and then their fields. A text is stored as its index in `texts`. */
  numbers: Float64Array;
  texts: string[];
}

/** Separates the names of machines. It is safe, because the daemon allows no control character in a name. */
const BETWEEN_NAMES = "\n";

export function packSteps(orders: StepRow[][]): PackedSteps {
  const indices = new Map<string, number>();
  const indexOf = (text: string): number => {
    const index = indices.get(text) ?? indices.size;
    indices.set(text, index);
    return index;
  };
  const numbers: number[] = [];
  for (const steps of orders) {
    numbers.push(steps.length);
    for (const step of steps) {
      numbers.push(
        indexOf(step.id),
        indexOf(step.state),
        indexOf(step.centre),
        indexOf(step.machine),
        indexOf(step.eligible.join(BETWEEN_NAMES)),
        indexOf(step.family),
        indexOf(step.labels),
        step.takes,
        step.start,
        step.finish,
        step.wait,
        step.changeover,
        Number(step.isPinned),
        Number(step.isPaused),
      );
    }
  }
  return { numbers: Float64Array.from(numbers), texts: [...indices.keys()] };
}

/** Reads the fields in the order in which `packSteps` wrote them. */
export function unpackSteps({ numbers, texts }: PackedSteps): StepRow[][] {
  let at = 0;
  const number = (): number => numbers[at++] ?? 0;
  const text = (): string => texts[number()] ?? "";
  const names = (joined: string): string[] => (joined ? joined.split(BETWEEN_NAMES) : []);
  const step = (): StepRow => ({
    id: text(),
    state: text() as StepRow["state"],
    centre: text(),
    machine: text(),
    eligible: names(text()),
    family: text(),
    labels: text(),
    takes: number(),
    start: number(),
    finish: number(),
    wait: number(),
    changeover: number(),
    isPinned: number() === 1,
    isPaused: number() === 1,
  });
  const orders: StepRow[][] = [];
  while (at < numbers.length) {
    const steps: StepRow[] = [];
    for (let left = number(); left > 0; left--) steps.push(step());
    orders.push(steps);
  }
  return orders;
}
