/** Sorting a plant's steps into lanes: one for each machine, grouped by centre. */

import { machinesOfCentre, type Plan } from "../daemon/plan";
import { type Placed, placedSteps } from "../daemon/steps";
import type { Machine } from "../generated/dueline/v1/scheduler_pb";

export interface PlantLane {
  key: string;
  centre: string;
  /** An unlimited centre has none, and a few lanes for the steps that it does side by side. */
  machine: Machine | undefined;
  /** Whether it is the first lane of its centre. */
  opensCentre: boolean;
  /** By start. */
  steps: Placed[];
}

/** Beyond so many at once, the steps of an unlimited centre are drawn over each other. */
const MOST_SIDE_BY_SIDE = 4;

function sideBySide(steps: Placed[]): Placed[][] {
  const tracks: Placed[][] = [[]];
  for (const placed of steps) {
    const free = tracks.find((track) => {
      const last = track.at(-1);
      return !last || last.step.finish <= placed.step.start;
    });
    if (free) free.push(placed);
    else if (tracks.length < MOST_SIDE_BY_SIDE) tracks.push([placed]);
    else tracks.at(-1)?.push(placed);
  }
  return tracks;
}

/** The lanes hold the steps of the orders whose indices are in `shown`. */
export function toPlantLanes(plan: Plan, shown: number[]): PlantLane[] {
  const { machines, workCentres } = plan.instance;
  const ids = shown.length < plan.ids.length ? new Set(shown.map((at) => plan.ids[at])) : undefined;
  const onMachine = new Map(machines.map(({ name }): [string, Placed[]] => [name, []]));
  const atCentre = new Map(workCentres.map(({ name }): [string, Placed[]] => [name, []]));
  for (const placed of placedSteps(plan)) {
    if (ids && !ids.has(placed.order.id)) continue;
    const steps = onMachine.get(placed.step.machine) ?? atCentre.get(placed.step.centre);
    steps?.push(placed);
  }
  return workCentres.flatMap(({ name: centre, unlimited }) => {
    const own = machinesOfCentre(plan.instance, centre);
    const lists = unlimited ? sideBySide(atCentre.get(centre) ?? []) : own.map(({ name }) => onMachine.get(name) ?? []);
    return lists.map((steps, at) => ({
      key: `${at} ${centre}`,
      centre,
      machine: own[at],
      opensCentre: at === 0,
      steps,
    }));
  });
}

export function hasOrder({ steps }: PlantLane, id: string | undefined): boolean {
  return steps.some(({ order }) => order.id === id);
}

/** Only the lanes that an order goes through. */
export function onPathOf(lanes: PlantLane[], id: string): PlantLane[] {
  const kept = lanes.filter((lane) => hasOrder(lane, id));
  return kept.map((lane, at) => ({ ...lane, opensCentre: kept[at - 1]?.centre !== lane.centre }));
}
