/** Controls for several values of one kind. */

import type { ComponentChildren, VNode } from "preact";
import { count } from "../words/text";
import type { Control } from "./fields";

const MOST_CHIPS = 60;

interface ChipsProps<T> {
  items: T[];
  nameOf(item: T): string;
  onRemove(item: T): void;
}

/** Entries that can only be removed. */
export function Chips<T>({ items, nameOf, onRemove }: ChipsProps<T>): VNode | null {
  if (items.length === 0) return null;
  return (
    <ul class="chips">
      {items.slice(0, MOST_CHIPS).map((item) => (
        <li key={nameOf(item)}>
          {nameOf(item)}
          <Remove name={nameOf(item)} onClick={() => onRemove(item)} />
        </li>
      ))}
      {items.length > MOST_CHIPS && <li class="more">and {count(items.length - MOST_CHIPS)} more</li>}
    </ul>
  );
}

function Remove({ name, onClick }: { name: string; onClick(): void }): VNode {
  return (
    <button type="button" class="remove" aria-label={`Remove ${name}`} title="Remove" onClick={onClick}>
      ×
    </button>
  );
}

interface EntriesProps<T> extends Control<T[]> {
  noun: string;
  blank: T;
  /** The controls of one entry. */
  children(entry: T, change: (parts: Partial<T>) => void): ComponentChildren;
}

/** Entries that can be added, edited and removed. */
export function Entries<T>({ noun, blank, value, onChange, children }: EntriesProps<T>): VNode {
  return (
    <>
      {value.map((entry, at) => (
        <fieldset key={at} class="entry" aria-label={`${noun} ${at + 1}`}>
          <div>{children(entry, (parts) => onChange(value.with(at, { ...entry, ...parts })))}</div>
          <Remove name={`${noun} ${at + 1}`} onClick={() => onChange(value.toSpliced(at, 1))} />
        </fieldset>
      ))}
      <button type="button" class="add" onClick={() => onChange([...value, blank])}>
        Add {noun}
      </button>
    </>
  );
}

interface TogglesProps<T> extends Control<T[]> {
  choices: [value: T, label: string][];
}

/** Any of a few choices. The value keeps their order. */
export function Toggles<T>({ choices, value, onChange }: TogglesProps<T>): VNode {
  const toggle = (toggled: T): void =>
    onChange(choices.map(([choice]) => choice).filter((it) => value.includes(it) !== (it === toggled)));
  return (
    <div class="toggles">
      {choices.map(([choice, label]) => (
        <button key={label} type="button" aria-pressed={value.includes(choice)} onClick={() => toggle(choice)}>
          {label}
        </button>
      ))}
    </div>
  );
}
