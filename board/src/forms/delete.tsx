/** Deleting a work centre, after saying what goes with it. */

import { Code, ConnectError } from "@connectrpc/connect";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { api, type WriteOptions } from "../daemon/link";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useWrite } from "../views/hooks";
import { Problem } from "../views/parts";
import { address } from "../views/route";
import { counted, plain } from "../words/text";

export function Delete({ instance }: { instance: Instance }): VNode {
  const { name, uid, damaged, acceptedCount, rejectedCount, runningJobs } = instance;
  const [asked, setAsked] = useState(false);
  const writing = useWrite(uid);
  const send = async (options: WriteOptions): Promise<void> => {
    try {
      await api.value.deleteInstance({ name, options }, PROMPTLY);
    } catch (error) {
      // That is the answer to a repeat, and means that it is gone.
      if (ConnectError.from(error).code !== Code.NotFound) throw error;
    }
    location.hash = address("");
  };
  const jobs = damaged ? "its jobs" : counted(Number(acceptedCount + rejectedCount) + runningJobs.length, "open job");
  return (
    <>
      <button type="button" class="add" aria-expanded={asked} onClick={() => setAsked(!asked)}>
        Delete work centre
      </button>
      {asked && (
        <>
          <p class="problem">
            This deletes {plain(name)} with {jobs} and its history, and cannot be undone.
          </p>
          <button type="button" class="add danger" aria-busy={writing.busy} onClick={() => writing.run(send)}>
            Yes, delete it for good
          </button>
        </>
      )}
      <Problem of={writing.outcome} />
    </>
  );
}
