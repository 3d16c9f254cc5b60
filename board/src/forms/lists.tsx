/** Controls for several values of one kind. */

import type { ComponentChildren, VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { count } from "../words/text";
import type { Control } from "./fields";

const MOST_CHIPS = 60;

export interface ChipsProps<T> {
  items: T[];
  nameOf(item: T): string;
  onRemove(item: T): void;
}

/** Entries that can only be removed. */
export function Chips<T>({ items, nameOf, onRemove }: ChipsProps<T>): VNode | null {
  const [most, setMost] = useState(MOST_CHIPS);
  if (items.length === 0) return null;
  return (
    <ul class="chips">
      {items.slice(0, most).map((item) => (
        <li key={nameOf(item)}>
          {nameOf(item)}
          <Remove name={nameOf(item)} onClick={() => onRemove(item)} />
        </li>
      ))}
      {items.length > most && (
        <li class="more">
          <button type="button" onClick={() => setMost(most + MOST_CHIPS)}>
            and {count(items.length - most)} more
          </button>
        </li>
      )}
    </ul>
  );
}

export function Remove({ name, onClick }: { name: string; onClick(): void }): VNode {
  return (
    <button type="button" class="remove" aria-label={`Remove ${name}`} title="Remove" onClick={onClick}>
      ×
    </button>
  );
}

/** Buttons that move the entry at one place of a list. */
export function Movers<T>({ name, at, value, onChange }: Control<T[]> & { name: string; at: number }): VNode {
  const moveTo = (to: number): void => {
    const reordered = [...value];
    const moved = reordered.splice(at, 1);
    reordered.splice(to, 0, ...moved);
    onChange(reordered);
  };
  const mover = (to: number, way: string, sign: string): VNode => (
    <button
      type="button"
      class="remove"
      aria-label={`Move ${name} ${way}`}
      disabled={to < 0 || to >= value.length}
      onClick={() => moveTo(to)}
    >
      {sign}
    </button>
  );
  return (
    <>
      {mover(at - 1, "up", "↑")}
      {mover(at + 1, "down", "↓")}
    </>
  );
}

interface EntriesProps<T> extends Control<T[]> {
  noun: string;
  blank: T;
  /** Whether their order matters, and so can be changed. */
  isOrdered?: boolean;
  /** The controls of one entry. */
  children(entry: T, change: (parts: Partial<T>) => void): ComponentChildren;
}

/** Entries that can be added, edited and removed. */
export function Entries<T>({ noun, blank, isOrdered, value, onChange, children }: EntriesProps<T>): VNode {
  // Stable keys let an entry keep its input elements when one above it is removed. Only they hold a half-typed date.
  const keys = useRef<number[]>([]);
  while (keys.current.length < value.length) keys.current.push((keys.current.at(-1) ?? 0) + 1);
  const remove = (at: number): void => {
    keys.current.splice(at, 1);
    onChange(value.toSpliced(at, 1));
  };
  return (
    <>
      {value.map((entry, at) => (
        <fieldset key={keys.current[at]} class="entry" aria-label={`${noun} ${at + 1}`}>
          <div>{children(entry, (parts) => onChange(value.with(at, { ...entry, ...parts })))}</div>
          <span class="handles">
            {isOrdered && value.length > 1 && (
              <Movers name={`${noun} ${at + 1}`} at={at} value={value} onChange={onChange} />
            )}
            <Remove name={`${noun} ${at + 1}`} onClick={() => remove(at)} />
          </span>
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
  const toggle = (toggled: T): void => {
    const chosen = new Set(value);
    if (chosen.has(toggled)) chosen.delete(toggled);
    else chosen.add(toggled);
    onChange(choices.map(([choice]) => choice).filter((choice) => chosen.has(choice)));
  };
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
