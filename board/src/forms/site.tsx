/** The site of a new instance: its zone, shifts, machines and clock. Creating one and importing share these fields. */

import type { VNode } from "preact";
import type { Hours } from "../daemon/calendars";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import type { Entered } from "../words/units";
import { type Choice, type Control, NO_TIME, SelectField, Switch, TextField, TimeField } from "./fields";
import { readMachines } from "./machine-list";
import { DAY_SHIFT, Shifts } from "./shifts";

export interface Site {
  /** Empty for ticks, which have no shifts and follow no clock. */
  zone: string;
  shifts: Hours[];
  /** A number, or names with commas between them. */
  machines: string;
  followClock: boolean;
  start: Entered;
}

/** Defaults for a new instance: those of the first that exists, or else a day shift in the browser's zone. */
export function usualSite(instances: Instance[]): Site {
  const model = instances.find(({ damaged }) => !damaged);
  const shifts = model ? (model.calendar?.shifts ?? []) : [DAY_SHIFT];
  const zone = model?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  return { zone, shifts, machines: "", followClock: model?.followClock ?? true, start: NO_TIME };
}

export function followsClock({ zone, followClock }: Site): boolean {
  return zone !== "" && followClock;
}

const ZONES: Choice[] = [
  ...[...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])].map((zone): Choice => [zone, zone]),
  ["", "None: times are plain numbers (ticks)"],
];

interface Props extends Control<Site> {
  /** Whether to show the field for machines. A new plant has one for each of its centres instead. */
  hasMachines: boolean;
}

export function SiteFields({ value: site, onChange, hasMachines }: Props): VNode {
  const edit = (parts: Partial<Site>): void => onChange({ ...site, ...parts });
  const setZone = (zone: string): void => {
    const staysInDates = zone !== "" && site.zone !== "";
    edit({ zone, start: staysInDates ? site.start : NO_TIME });
  };
  return (
    <>
      <div class="fields">
        <SelectField name="Time zone" choices={ZONES} value={site.zone} onChange={setZone} />
        {hasMachines && (
          <TextField
            name="Machines"
            read={readMachines}
            placeholder="1, or 3, or left,right"
            value={site.machines}
            onChange={(machines) => edit({ machines })}
          />
        )}
      </div>
      {site.zone && (
        <>
          <Shifts value={site.shifts} onChange={(shifts) => edit({ shifts })} />
          <Switch
            name="Follow the clock: always plan from the present"
            value={site.followClock}
            onChange={(followClock) => edit({ followClock })}
          />
        </>
      )}
      {!followsClock(site) && (
        <TimeField
          name="Start"
          hint="Left empty, it is the present."
          units={{ zone: site.zone, name: site.zone }}
          value={site.start}
          onChange={(start) => edit({ start })}
        />
      )}
    </>
  );
}
