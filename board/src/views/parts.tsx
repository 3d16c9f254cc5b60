/** The small pieces that several views share. */

import type { ComponentChildren, VNode } from "preact";
import type { Kind } from "../daemon/plan";
import type { Sentence } from "../words/decisions";
import type { Entered, Units } from "../words/units";
import type { Answer } from "./hooks";

/** Each kind has a sign and a fill as well as a colour. Hatched bars carry no sign. */
export const LOOKS: Record<Kind, { name: string; sign: string; onBar: string }> = {
  running: { name: "running", sign: "►", onBar: "►" },
  promised: { name: "promised", sign: "★", onBar: "★" },
  accepted: { name: "accepted", sign: "✓", onBar: "" },
  late: { name: "late", sign: "▲", onBar: "" },
  broken: { name: "broken promise", sign: "✕", onBar: "" },
};

export function Badge({ kind }: { kind: Kind }): VNode {
  return (
    <span class={`badge ${kind}`}>
      <i aria-hidden="true">{LOOKS[kind].sign}</i>
      {LOOKS[kind].name}
    </span>
  );
}

export function Said({ sentence }: { sentence: Sentence }): VNode {
  const clauses = sentence.map(({ text, tone }, at) => [
    at > 0 && "; ",
    <span key={text} class={tone}>
      {text}
    </span>,
  ]);
  return <span>{clauses}</span>;
}

export function Problem({ of }: { of: Answer<unknown> }): VNode | null {
  return of.problem ? (
    <p class="problem" role="alert">
      {of.problem}
    </p>
  ) : null;
}

/** What the last write did, or why it was refused. */
export function Outcome({ of }: { of: Answer<Sentence> }): VNode {
  return (
    <div class="outcome" role="status">
      {of.value && (
        <p class="note">
          <Said sentence={of.value} />
        </p>
      )}
      <Problem of={of} />
    </div>
  );
}

export function Side(props: { title: string; label: string; onClose(): void; children: ComponentChildren }): VNode {
  return (
    <aside class="panel side" aria-label={props.label} tabIndex={-1}>
      <header>
        <h2 aria-live="polite">{props.title}</h2>
        <button type="button" onClick={props.onClose}>
          Close
        </button>
      </header>
      <div class="body">{props.children}</div>
    </aside>
  );
}

export function focusSide(): void {
  document.querySelector<HTMLElement>(".side")?.focus();
}

export const NO_TIME: Entered = { date: "", time: "" };

interface TextFieldProps {
  name: string;
  placeholder: string;
  value: string;
  onChange(value: string): void;
}

export function TextField({ name, placeholder, value, onChange }: TextFieldProps): VNode {
  return (
    <label class="field">
      <span>{name}</span>
      <input
        autocomplete="off"
        placeholder={placeholder}
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
      />
    </label>
  );
}

interface TimeFieldProps {
  name: string;
  hint: string;
  units: Units;
  value: Entered;
  onChange(value: Entered): void;
}

export function TimeField({ name, hint, units, value, onChange }: TimeFieldProps): VNode {
  const input = (part: keyof Entered, type: "date" | "time" | "text", label: string): VNode => (
    <input
      type={type as "text"}
      aria-label={label}
      value={value[part]}
      onInput={(event) => onChange({ ...value, [part]: event.currentTarget.value })}
    />
  );
  return (
    <div class="field">
      <span aria-hidden="true">{name}</span>
      <div class="pair">
        {units.zone
          ? [input("date", "date", `${name} date`), input("time", "time", `${name} time`)]
          : input("time", "text", name)}
      </div>
      <small>{units.zone ? `In ${units.name}. ${hint}` : "In ticks."}</small>
    </div>
  );
}
