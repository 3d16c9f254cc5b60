/** Labelled controls, and reading what they hold. */

import type { ComponentChildren, VNode } from "preact";
import type { Answer } from "../views/hooks";
import { asSentence } from "../words/text";
import type { Entered, Units } from "../words/units";

export const NO_TIME: Entered = { date: "", time: "" };

/** What a field's text means, or what is wrong with it. An empty field is neither. */
export function readField<T>(filled: string, read: () => T): Answer<T> {
  return filled.trim() ? attempt(read) : {};
}

/** Readers throw a `RangeError` that says what to write instead. */
export function attempt<T>(read: () => T): Answer<T> {
  try {
    return { value: read() };
  } catch (error) {
    if (error instanceof RangeError) return { problem: asSentence(error.message) };
    throw error;
  }
}

export interface Control<T> {
  value: T;
  onChange(value: T): void;
}

interface Field<T> extends Control<T> {
  name: string;
}

export type InputType = "date" | "time" | "text";

/** An input whose name is not shown. */
export function Input({ name, type, value, onChange }: Field<string> & { type: InputType }): VNode {
  return (
    <input
      type={type as "text"}
      aria-label={name}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function TextField({ name, placeholder, value, onChange }: Field<string> & { placeholder?: string }): VNode {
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

export type Choice = [value: string, label: string];

interface SelectProps extends Field<string> {
  choices: Choice[];
}

/** A list whose name is not shown. */
export function Select({ name, choices, value, onChange }: SelectProps): VNode {
  const all: Choice[] = choices.some(([known]) => known === value) ? choices : [...choices, [value, value]];
  return (
    <select aria-label={name} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {all.map(([choice, label]) => (
        <option key={choice} value={choice}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function SelectField(props: SelectProps): VNode {
  return (
    <div class="field">
      <span aria-hidden="true">{props.name}</span>
      <Select {...props} />
    </div>
  );
}

export function Switch({ name, value, onChange }: Field<boolean>): VNode {
  return (
    <label class="switch">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>{name}</span>
    </label>
  );
}

interface TimeFieldProps extends Field<Entered> {
  hint: string;
  units: Pick<Units, "zone" | "name">;
}

export function TimeField({ name, hint, units, value, onChange }: TimeFieldProps): VNode {
  const input = (part: keyof Entered, type: InputType, label: string): VNode => (
    <Input name={label} type={type} value={value[part]} onChange={(text) => onChange({ ...value, [part]: text })} />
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

export function Group({ name, children }: { name: string; children: ComponentChildren }): VNode {
  return (
    <fieldset>
      <legend>{name}</legend>
      {children}
    </fieldset>
  );
}
