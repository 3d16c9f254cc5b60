/** Deleting a work centre, after saying what goes with it. */

import { Code, ConnectError } from "@connectrpc/connect";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { api, write } from "../daemon/link";
import { isPlant, nounOf, openCount } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useWriting } from "../views/hooks";
import { Problem } from "../views/parts";
import { address } from "../views/route";
import { counted, plain } from "../words/text";
import { Changed, Loss } from "./confirm";
import { useAcknowledgement } from "./confirmation";

export function Delete({ instance }: { instance: Instance }): VNode {
  const [asked, setAsked] = useState(false);
  return (
    <>
      <button type="button" class="add" aria-expanded={asked} onClick={() => setAsked(!asked)}>
        Delete {isPlant(instance) ? "plant" : "work centre"}
      </button>
      {asked && <Deletion instance={instance} />}
    </>
  );
}

function Deletion({ instance }: { instance: Instance }): VNode {
  const { name, uid, revision, damaged } = instance;
  const jobs = damaged ? "its jobs" : counted(openCount(instance), `open ${nounOf(instance)}`);
  const acknowledgement = useAcknowledgement(uid, jobs);
  const writing = useWriting<void>();
  const remove = async (): Promise<void> => {
    const expectedRevision = damaged ? undefined : revision;
    try {
      await write(uid, (options) =>
        api.value.deleteInstance({ name, options: { ...options, expectedRevision } }, PROMPTLY),
      );
    } catch (error) {
      // If an answer was lost, the repeated call finds no instance. The deletion has then succeeded.
      if (ConnectError.from(error).code !== Code.NotFound) throw error;
    }
    location.hash = address("");
  };
  return (
    <>
      <Changed acknowledgement={acknowledgement} />
      <Loss text={`This deletes ${plain(name)} with ${jobs} and its history, and cannot be undone.`} />
      <button
        type="button"
        class="add danger"
        disabled={acknowledgement.isUnread}
        aria-busy={writing.busy}
        onClick={() => writing.run(remove)}
      >
        Yes, delete it for good
      </button>
      <Problem of={writing.outcome} />
    </>
  );
}
