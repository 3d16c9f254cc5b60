/** What an instance has completed. */

import type { CompletedJob } from "../generated/dueline/v1/scheduler_pb";
import { PATIENTLY } from "./api";
import { api } from "./link";

export interface Delivered {
  /** In the order in which they were completed. */
  jobs: CompletedJob[];
  /** The daemon forgets old deliveries. If this is set, some up to this time may be missing from `jobs`. */
  incompleteUntil: bigint | undefined;
}

export async function readDeliveries(request: {
  instance: string;
  since?: bigint;
  until?: bigint;
}): Promise<Delivered> {
  const delivered: Delivered = { jobs: [], incompleteUntil: undefined };
  for await (const { jobs, incompleteUntil } of api.value.getDeliveries(request, PATIENTLY)) {
    delivered.jobs = delivered.jobs.concat(jobs);
    delivered.incompleteUntil ??= incompleteUntil;
  }
  return delivered;
}
