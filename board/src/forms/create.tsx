/** The page that creates a work centre without orders. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Change, changeBy, DRY_RUN } from "../daemon/change";
import { api } from "../daemon/link";
import type { Event } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useWrite } from "../views/hooks";
import { Problem } from "../views/parts";
import { address } from "../views/route";
import { counted, plain } from "../words/text";
import { unitsOf } from "../words/units";
import { readField, TextField } from "./fields";
import { readShifts } from "./shifts";
import { followsClock, type Site, SiteFields } from "./site";
import { readStart } from "./terms";

const MOST_MACHINES = 256;

export function Create({ usual }: { usual: Site }): VNode {
  const [name, setName] = useState("");
  const [site, setSite] = useState(usual);
  const change = readField(name, () => creation(name.trim(), site));
  const ready = change.value;
  const trial = useAnswer(ready && (() => ready.send(DRY_RUN)), ready?.key ?? "", undefined);
  const writing = useWrite("");
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    if (ready && (await writing.run(ready.send))) location.hash = address(name.trim());
  };
  return (
    <main>
      <form class="sheet narrow" onSubmit={submit}>
        <div class="panel step">
          <TextField name="Name" placeholder="Milling" value={name} onChange={setName} />
          <SiteFields value={site} onChange={setSite} />
          <section aria-label="Effect" aria-live="polite">
            {trial.value?.event && <p class="note">{describe(name.trim(), trial.value.event)}</p>}
            <Problem of={{ problem: change.problem ?? trial.problem ?? writing.outcome.problem }} />
          </section>
          <div class="buttons">
            <button type="submit" class="primary" disabled={!trial.value} aria-busy={writing.busy}>
              Create work centre
            </button>
          </div>
        </div>
      </form>
    </main>
  );
}

function describe(name: string, { instance }: Event): string {
  if (!instance) return "";
  const units = unitsOf(instance, true);
  const start = units.time(units.round(Number(instance.clock), "floor"));
  return `${plain(name)} would have ${counted(instance.machines.length, "machine")}, and plan from ${start} (${units.name}).`;
}

function creation(name: string, site: Site): Change {
  const { zone, start } = site;
  const units = unitsOf({ timeZone: zone, clock: BigInt(Math.floor(Date.now() / 1000)) });
  const hasStart = !followsClock(site) && start.date + start.time !== "";
  return changeBy(api.value.createInstance, {
    name,
    timeZone: zone,
    calendar: zone ? { shifts: readShifts(site.shifts) } : undefined,
    machines: readMachines(site.machines).map((machine) => ({ name: machine })),
    followClock: followsClock(site),
    clock: hasStart ? readStart(start, units) : undefined,
  });
}

/** None leaves it to the daemon, which makes one. */
function readMachines(text: string): string[] {
  if (!/^\s*\d+\s*$/.test(text)) return text.split(",").flatMap((name) => name.trim() || []);
  const length = Number(text);
  if (length < 1 || length > MOST_MACHINES) throw new RangeError(`there can be 1 to ${MOST_MACHINES} machines`);
  return Array.from({ length }, (_, at) => String(at + 1));
}
