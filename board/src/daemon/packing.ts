/** A plant's steps as one array of numbers. As objects, they would stall the page on their way from the worker. */

import type { StepRow } from "./plan";

export interface PackedSteps {
  /** For each order its number of steps, and then their fields. A text is its place in `texts`. */
  numbers: Float64Array;
  texts: string[];
}

/** No name holds a control character. */
const BETWEEN_NAMES = "\n";

export function packSteps(orders: StepRow[][]): PackedSteps {
  const places = new Map<string, number>();
  const placeOf = (text: string): number => {
    if (!places.has(text)) places.set(text, places.size);
    return places.get(text) ?? 0;
  };
  const numbers: number[] = [];
  for (const steps of orders) {
    numbers.push(steps.length);
    for (const it of steps) {
      const texts = [it.id, it.state, it.centre, it.machine, it.eligible.join(BETWEEN_NAMES), it.family, it.labels];
      numbers.push(...texts.map(placeOf), it.takes, it.start, it.finish, it.wait, it.changeover);
      numbers.push(Number(it.isPinned), Number(it.isPaused));
    }
  }
  return { numbers: Float64Array.from(numbers), texts: [...places.keys()] };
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
