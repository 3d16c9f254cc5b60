/** The page that creates a work centre or a plant without orders. */

import type { VNode } from "preact";
import { type Api, PROMPTLY } from "../daemon/api";
import { DRY_RUN, keyOf } from "../daemon/change";
import { api, write } from "../daemon/link";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useAnswer, useWriting } from "../views/hooks";
import { useKept } from "../views/kept";
import { Problem } from "../views/parts";
import { address } from "../views/route";
import { equipment } from "../words/machines";
import { plain } from "../words/text";
import { unitsOf } from "../words/units";
import { BLANK_CENTRE, type CentreFields, CentreInputs, readCentre } from "./centres";
import { Group, isFilled, readField, TextField } from "./fields";
import { readStart } from "./job-fields";
import { Entries } from "./lists";
import { readMachines } from "./machine-list";
import { readShifts } from "./shifts";
import { followsClock, type Site, SiteFields } from "./site";

interface Fields {
  name: string;
  site: Site;
  centres: CentreFields[];
}

type Request = Omit<Parameters<Api["createInstance"]>[0], "$typeName" | "options">;

export function Create({ usual, asPlant }: { usual: Site; asPlant: boolean }): VNode {
  const [typed, setTyped] = useKept<Fields | undefined>(asPlant ? "new plant" : "new work centre", undefined);
  const fields = typed ?? { name: "", site: usual, centres: [BLANK_CENTRE] };
  const edit = (parts: Partial<Fields>): void => setTyped({ ...fields, ...parts });
  const draft = readField(fields.name, () => toRequest(fields, asPlant));
  const request = draft.value;
  const ask = request && (() => api.value.createInstance({ ...request, options: DRY_RUN }, PROMPTLY));
  const trial = useAnswer(ask, keyOf([request]), undefined);
  const writing = useWriting<unknown>();
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    if (!request || !trial.value) return;
    const made = await writing.run(() =>
      write("", (options) => api.value.createInstance({ ...request, options }, PROMPTLY)),
    );
    if (!made) return;
    setTyped(undefined);
    location.hash = address(fields.name.trim());
  };
  const instance = trial.value?.event?.instance;
  return (
    <main>
      <form class="sheet narrow" onSubmit={submit}>
        <div class="panel form-part">
          <TextField
            name="Name"
            placeholder={asPlant ? "Works" : "Milling"}
            value={fields.name}
            onChange={(name) => edit({ name })}
          />
          {asPlant && (
            <Group name="Work centres">
              <Entries
                noun="work centre"
                blank={BLANK_CENTRE}
                value={fields.centres}
                onChange={(centres) => edit({ centres })}
              >
                {(centre, change) => <CentreInputs value={centre} onChange={change} />}
              </Entries>
            </Group>
          )}
          <SiteFields value={fields.site} onChange={(site) => edit({ site })} hasMachines={!asPlant} />
          <section aria-label="Effect" aria-live="polite">
            {instance && <p class="note">{describe(fields.name.trim(), instance)}</p>}
            <Problem of={{ problem: draft.problem ?? trial.problem ?? writing.outcome.problem }} />
          </section>
          <div class="buttons">
            <button type="submit" class="primary" disabled={!trial.value} aria-busy={writing.busy}>
              Create {asPlant ? "plant" : "work centre"}
            </button>
          </div>
        </div>
      </form>
    </main>
  );
}

function describe(name: string, instance: Instance): string {
  const units = unitsOf(instance, true);
  const start = units.timeToMinute(instance.clock);
  return `${plain(name)} would have ${equipment(instance)}, and plan from ${start} (${units.name}).`;
}

function toRequest({ name, site, centres }: Fields, asPlant: boolean): Request {
  const { zone, start } = site;
  const units = unitsOf({ timeZone: zone, clock: BigInt(Math.floor(Date.now() / 1000)) });
  const parts = asPlant ? centres.map(readCentre) : [];
  if (asPlant && parts.length === 0) throw new RangeError("give the plant at least one work centre");
  return {
    name: name.trim(),
    timeZone: zone,
    calendar: zone ? { shifts: readShifts(site.shifts) } : undefined,
    workCentres: parts.map(({ centre }) => centre),
    machines: asPlant ? parts.flatMap(({ machines }) => machines) : machinesOfBook(site.machines),
    followClock: followsClock(site),
    clock: !followsClock(site) && isFilled(start) ? readStart(start, units) : undefined,
  };
}

function machinesOfBook(text: string): { name: string }[] {
  const machines = readMachines(text);
  const names = Array.isArray(machines) ? machines : Array.from({ length: machines }, (_, at) => String(at + 1));
  return names.map((name) => ({ name }));
}
