/** The small pieces that several views share. */

import type { ComponentChildren, VNode } from "preact";
import { isBrokenPromise, isLate, type Kind, type Row } from "../daemon/plan";
import type { Sentence } from "../words/effects";
import type { Answer } from "./hooks";

/** Each kind has a sign and a fill as well as a colour. Hatched bars carry no sign. */
export const LOOKS: Record<Kind, { name: string; sign: string; onBar: string }> = {
  running: { name: "running", sign: "►", onBar: "►" },
  promised: { name: "promised", sign: "★", onBar: "★" },
  accepted: { name: "on time", sign: "✓", onBar: "" },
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

/** A running job's kind does not tell that it will miss its date, so that is added. */
export function State({ row }: { row: Row }): VNode {
  return (
    <>
      <Badge kind={row.kind} />
      {row.kind === "running" && isBrokenPromise(row) && <Sign kind="broken" tone="alarm" />}
      {row.kind === "running" && !row.mandatory && isLate(row) && <Sign kind="late" tone="warning" />}
    </>
  );
}

function Sign({ kind, tone }: { kind: Kind; tone: "warning" | "alarm" }): VNode {
  const { name, sign } = LOOKS[kind];
  return (
    <span class={tone} role="img" aria-label={name} title={name}>
      {` ${sign}`}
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

export function Headings({ names }: { names: string[] }): VNode {
  return (
    <thead>
      <tr>
        {names.map((name) => (
          <th key={name} scope="col">
            {name}
          </th>
        ))}
      </tr>
    </thead>
  );
}
