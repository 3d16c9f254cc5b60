/** Where a file's orders go, and how the work centres that it creates will work. */

import type { VNode } from "preact";
import { Group, TextField } from "../forms/fields";
import { readCapacity, readMachines } from "../forms/machine-list";
import { type Site, SiteFields } from "../forms/site";
import type { ImportOrdersResponse } from "../generated/dueline/v1/scheduler_pb";
import { useLatest } from "../views/hooks";
import { plain } from "../words/text";
import { type Choices, type Flags, isGiven, NOT_GIVEN, without } from "./flags";
import { nameAfter } from "./target";

/** Each new centre gets a field for its machines, unless there are more centres than this. */
const MOST_LISTED = 40;

interface Props {
  fileName: string;
  /** Whether all rows go to one work centre that exists. */
  exists: boolean;
  choices: Choices;
  response: ImportOrdersResponse | undefined;
  onChoose(parts: Partial<Choices>): void;
  onFlags(flags: Flags): void;
}

export function Centres({ fileName, exists, choices, response, onChoose, onFlags }: Props): VNode {
  const { flags, site, machines } = choices;
  const instances = useLatest(response?.questions.length === 0 ? response.instances : undefined) ?? [];
  const created = instances.filter((it) => it.created);
  const asPlant = isGiven(flags, "plant");
  const centres = asPlant ? created.flatMap(({ workCentres }) => workCentres) : created;
  const namesCentres = !asPlant && response?.preview?.columns.some(({ roles }) => roles.includes("machine"));
  // An answer to one of the importer's questions may have set these flags. They would override the fields.
  const setSite = (next: Site): void =>
    onChoose({ site: next, flags: without(flags, ["time-zone", "shift", "start"]) });
  const setMachines = (centre: string, text: string): void =>
    onChoose({ machines: [...machines.filter(([name]) => name !== centre), [centre, text]] });
  const allExist = instances.length > 0 && created.length === 0;
  return (
    <section class="panel form-part" aria-label="Work centres">
      <h2>Work centres</h2>
      {!namesCentres && (
        <TextField
          name={asPlant ? "Name of the plant" : "Work centre for all rows"}
          placeholder={plain(nameAfter(fileName))}
          value={flags.instance?.[0] ?? ""}
          onChange={(name) => onFlags({ instance: name ? [name] : NOT_GIVEN })}
        />
      )}
      {(exists || created.length < instances.length) && (
        <small>Those that exist keep their own shifts, machines and clock.</small>
      )}
      <details open={!allExist} hidden={exists}>
        <summary>Zone, shifts and machines of new ones</summary>
        <div class="stack">
          <SiteFields value={site} onChange={setSite} hasMachines />
          {centres.length > 1 && centres.length <= MOST_LISTED && (
            <Group name="Machines of each, where they differ">
              <div class="fields small">
                {centres.map(({ name: centre }) => (
                  <TextField
                    key={centre}
                    name={plain(centre)}
                    placeholder={site.machines || "1"}
                    read={asPlant ? readCapacity : readMachines}
                    value={machines.find(([name]) => name === centre)?.[1] ?? ""}
                    onChange={(text) => setMachines(centre, text)}
                  />
                ))}
              </div>
              {asPlant && <small>A subcontractor, which does any number of steps at once, has “unlimited”.</small>}
            </Group>
          )}
          {asPlant && (
            <TextField
              name="Changeover"
              placeholder="between two families, such as 30m"
              value={flags.changeover?.[0] ?? ""}
              onChange={(text) => onFlags({ changeover: text ? [text] : NOT_GIVEN })}
            />
          )}
        </div>
      </details>
    </section>
  );
}
