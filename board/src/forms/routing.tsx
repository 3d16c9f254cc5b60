/** Typing an order's steps, or copying those of another order. */

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { PROMPTLY } from "../daemon/api";
import { api } from "../daemon/link";
import { find, machinesOfCentre, type Plan, rowAt } from "../daemon/plan";
import type { Instance } from "../generated/dueline/v1/scheduler_pb";
import { useWriting } from "../views/hooks";
import { useKept } from "../views/kept";
import { Problem } from "../views/parts";
import { count, plain } from "../words/text";
import type { Units } from "../words/units";
import { type Choice, type Control, DurationField, Group, SelectField, TextField } from "./fields";
import { Entries, Toggles } from "./lists";
import { BLANK_STEP, copyOf, type StepFields } from "./routing-draft";

interface Props extends Control<StepFields[]> {
  instance: Instance;
  units: Units;
}

export function Routing({ instance, units, value, onChange }: Props): VNode {
  return (
    <Group name="Steps">
      <Entries noun="step" blank={BLANK_STEP} value={value} onChange={onChange} isOrdered>
        {(step, change) => <StepInputs instance={instance} units={units} step={step} onChange={change} />}
      </Entries>
    </Group>
  );
}

interface StepProps extends Pick<Props, "instance" | "units"> {
  step: StepFields;
  onChange(parts: Partial<StepFields>): void;
}

function StepInputs({ instance, units, step, onChange }: StepProps): VNode {
  const centres = instance.workCentres.map(({ name }): Choice => [name, plain(name)]);
  const machines = machinesOfCentre(instance, step.centre);
  const extras = [step.wait && `wait ${step.wait}`, step.family, ...step.machines].filter(Boolean);
  return (
    <>
      <div class="routing-step">
        <SelectField
          name="Work centre"
          choices={[["", "Work centre"], ...centres]}
          value={step.centre}
          onChange={(centre) => onChange({ centre, machines: [] })}
        />
        <DurationField
          name="Takes"
          placeholder="takes"
          units={units}
          value={step.takes}
          onChange={(takes) => onChange({ takes })}
        />
      </div>
      <details>
        <summary>{plain(extras.join(", ")) || "Wait, family and machines"}</summary>
        <div class="pair">
          <TextField
            name="Wait after it"
            placeholder={units.zone ? "2h or 1d" : "ticks"}
            read={(text) => units.readElapsed(text)}
            value={step.wait}
            onChange={(wait) => onChange({ wait })}
          />
          <TextField name="Family" value={step.family} onChange={(family) => onChange({ family })} />
        </div>
        {machines.length > 1 && (
          <Group name="Only on">
            <Toggles
              choices={machines.map(({ name }) => [name, plain(name)])}
              value={step.machines}
              onChange={(names) => onChange({ machines: names })}
            />
          </Group>
        )}
      </details>
    </>
  );
}

const MOST_OFFERED = 4;

interface CopyProps {
  plan: Plan;
  units: Units;
  onCopy(steps: StepFields[]): void;
}

export function CopyRouting({ plan, units, onCopy }: CopyProps): VNode {
  const [search, setSearch] = useKept("routing to copy", "");
  const found = useMemo(() => (search.trim() ? find(plan, search) : []), [plan, search]);
  const copying = useWriting<void>();
  const copy = (jobId: string): Promise<void> =>
    copying.run(async () => {
      const { job } = await api.value.getJob({ instance: plan.instance.name, jobId }, PROMPTLY);
      onCopy(job?.job?.steps.map((step) => copyOf(step, units)) ?? []);
      setSearch("");
    });
  const offered = found.slice(0, MOST_OFFERED).map((at) => rowAt(plan, at));
  return (
    <div class="field">
      <TextField
        name="Copy the steps of"
        placeholder="an order, a customer or a part"
        value={search}
        onChange={setSearch}
      />
      {offered.map(({ id, steps, labels }) => (
        <button key={id} type="button" class="answer" onClick={() => copy(id)}>
          <b>{plain(id)}</b> {steps.map(({ centre }) => plain(centre)).join(" → ")}
          <small>{labels}</small>
        </button>
      ))}
      {found.length > offered.length && <small>And {count(found.length - offered.length)} more.</small>}
      {search.trim() && found.length === 0 && <small>No open order matches.</small>}
      <Problem of={copying.outcome} />
    </div>
  );
}
