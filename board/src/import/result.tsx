/** What an import would do, or has done, to each work centre. */

import type { VNode } from "preact";
import type { ImportedInstance, ImportOrdersResponse } from "../generated/dueline/v1/scheduler_pb";
import { saveFile } from "../views/download";
import { address } from "../views/route";
import { count, plain } from "../words/text";
import { Sentences } from "./questions";

export function Result({ reading, isMade }: { reading: ImportOrdersResponse; isMade: boolean }): VNode {
  return (
    <>
      <table class="result" aria-label="Work centres">
        <thead>
          <tr>
            {["Work centre", "Jobs", "On time", "Late"].map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {reading.instances.map((it) => (
            <tr key={it.name}>
              <th scope="row">
                {isMade ? <a href={address(it.name)}>{plain(it.name)}</a> : plain(it.name)}{" "}
                {it.created && <small>new</small>}
              </th>
              <td>
                <Edits of={it} />
              </td>
              <td>
                <Count after={it.acceptedCount} before={it.created ? undefined : it.previousAcceptedCount} />
              </td>
              <td class={it.rejectedCount > 0n ? "warning" : ""}>
                <Count after={it.rejectedCount} before={it.created ? undefined : it.previousRejectedCount} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <Sentences name="Notes" texts={reading.notes} />
    </>
  );
}

function Edits({ of }: { of: ImportedInstance }): VNode {
  const edits = Object.entries({ added: of.addedCount, updated: of.updatedCount, removed: of.removedCount });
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
      title="For dueline import --mapping"
      disabled={!mapping}
      onClick={() => saveFile("mapping.toml", new Blob([mapping], { type: "application/toml" }))}
    >
      Save mapping
    </button>
  );
}
