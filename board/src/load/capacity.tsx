/** What more capacity at one centre of a plant would win: one more machine, or overtime. */

import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Change, changeBy, changeFrom } from "../daemon/change";
import { api } from "../daemon/link";
import { machinesOfCentre } from "../daemon/plan";
import { Confirm } from "../forms/confirm";
import type { FormProps } from "../forms/confirmation";
import { Group } from "../forms/fields";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { Offer, Overtime } from "./overtime";
import type { Span } from "./spans";

function addingMachine(instance: Instance, centre: string): Change {
  const isTaken = (name: string): boolean => instance.machines.some((machine) => machine.name === name);
  let number = machinesOfCentre(instance, centre).length + 1;
  while (isTaken(`${centre}-${number}`)) number++;
  const setMachines = [{ name: `${centre}-${number}`, workCentre: centre }];
  return changeBy(api.value.updateInstance, { name: instance.name, setMachines });
}

export function MoreCapacity({ centre, span, ...props }: FormProps & { centre: string; span: Span }): VNode {
  const [isAdding, setAdding] = useState(false);
  const change = { value: changeFrom(centre, (now) => addingMachine(now, centre)) };
  return (
    <>
      <Group name="One more machine">
        <Offer name="From now on" change={change} instance={props.instance} onPick={() => setAdding(!isAdding)} />
        {isAdding && <Confirm {...props} label="Add the machine" change={change} onDone={() => setAdding(false)} />}
      </Group>
      <Overtime {...props} span={span} owner={{ centre }} />
    </>
  );
}
