/** What an import would do, or has done, to each work centre. */

import type { VNode } from "preact";
import type { ImportedInstance, ImportOrdersResponse } from "../generated/dueline/v1/scheduler_pb";
import { saveFile } from "../views/download";
import { Headings } from "../views/parts";
import { address } from "../views/route";
import { equipment } from "../words/machines";
import { count, counted, plain, someOf } from "../words/text";
import { Sentences } from "./questions";

export function Result({ reading, isMade }: { reading: ImportOrdersResponse; isMade: boolean }): VNode {
  return (
    <>
      <table class="result" aria-label="Work centres">
        <Headings names={["Plan", "Jobs", "On time", "Late"]} />
        <tbody>
          {reading.instances.map((it) => (
            <tr key={it.name}>
              <th scope="row">
                {isMade ? <a href={address(it.name)}>{plain(it.name)}</a> : plain(it.name)}{" "}
                {it.created && <small>new, with {equipment(it)}</small>}
              </th>
              <td>
                <Edits of={it} />
              </td>
              <td>
                <Count after={it.acceptedCount} before={it.created ? undefined : it.previousAcceptedCount} />
              </td>
              <td class={it.rejectedCount + it.lateRunningCount > 0n ? "warning" : ""}>
                <Count
                  after={it.rejectedCount + it.lateRunningCount}
                  before={it.created ? undefined : it.previousRejectedCount + it.previousLateRunningCount}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {isMade && <Sentences name="Notes" texts={reading.remarks.map(({ text }) => text)} />}
    </>
  );
}

/** Names what an import takes off the plans, promises first. */
export function lossOfImport({ instances }: ImportOrdersResponse): string {
  const sentences = instances.flatMap(({ name, removed, removedCount, removedPromiseCount, completedCount }) => {
    const promised = removed.slice(0, Number(removedPromiseCount));
    const others = removed.slice(promised.length);
    const parts = [
      removedPromiseCount > 0n && `the promised ${someOf(promised, Number(removedPromiseCount))}`,
      removedCount > removedPromiseCount && someOf(others, Number(removedCount - removedPromiseCount)),
    ];
    return [
      removedCount > 0n && `From ${plain(name)}, this removes ${parts.filter(Boolean).join(", and also ")}.`,
      completedCount > 0n && `In ${plain(name)}, it marks ${counted(completedCount, "job")} as done.`,
    ];
  });
  return sentences.filter(Boolean).join(" ");
}

function Edits({ of }: { of: ImportedInstance }): VNode {
  const edits = Object.entries({
    added: of.addedCount,
    updated: of.updatedCount,
    "marked as done": of.completedCount,
    removed: of.removedCount,
  });
  const text = edits.flatMap(([verb, amount]) => (amount > 0n ? `${count(amount)} ${verb}` : [])).join(", ");
  return <span class={of.removedCount > 0n ? "alarm" : ""}>{text || "no change"}</span>;
}

function Count({ after, before = after }: { after: bigint; before: bigint | undefined }): VNode {
  return (
    <>
      <b>{count(after)}</b> {before !== after && <small>was {count(before)}</small>}
    </>
  );
}

export function SaveMapping({ mapping }: { mapping: string }): VNode {
  return (
    <button
      type="button"
      title="These choices as a file, for an import that runs by itself each night"
      disabled={!mapping}
      onClick={() => saveFile("mapping.toml", new Blob([mapping], { type: "application/toml" }))}
    >
      Save mapping
    </button>
  );
}
