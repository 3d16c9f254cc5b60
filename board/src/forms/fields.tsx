/** Labelled controls, and reading what they hold. */

import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Answer } from "../views/hooks";
import { asSentence } from "../words/advice";
import { type Entered, INCOMPLETE, readDate, readTicks, readTimeOfDay, type Units, Unreadable } from "../words/units";

export const NO_TIME: Entered = { date: "", time: "" };

export function isFilled({ date, time }: Entered): boolean {
  return date + time !== "";
}

/** Like `attempt`, but gives neither a value nor a problem while `typed` is blank, so an empty form shows no error. */
export function readField<T>(typed: string, read: () => T): Answer<T> {
  return typed.trim() ? attempt(read) : {};
}

/** Reads a form's fields. If `read` throws a `RangeError`, its message becomes the problem that the form shows. */
export function attempt<T>(read: () => T): Answer<T> {
  try {
    return { value: read() };
  } catch (error) {
    if (error instanceof Unreadable) return { problem: "Mend the marked field first." };
    if (error instanceof RangeError) return { problem: asSentence(error.message) };
    throw error;
  }
}

type Reader = (text: string) => unknown;

/** What is wrong with one field's text. */
function flawOf(text: string, read: Reader | undefined): string | undefined {
  try {
    if (text.trim()) read?.(text);
    return undefined;
  } catch (error) {
    if (error instanceof RangeError) return asSentence(error.message);
    throw error;
  }
}

function Flaw({ text }: { text: string | undefined }): VNode | null {
  return text ? (
    <small class="flaw" role="alert">
      {text}
    </small>
  ) : null;
}

export interface Control<T> {
  value: T;
  onChange(value: T): void;
}

interface Field<T> extends Control<T> {
  name: string;
}

function contentOf(input: HTMLInputElement): string {
  return input.validity.badInput ? INCOMPLETE : input.value;
}

/** Every date and time of day on the board is typed into one of these. Its name is not shown. */
export function ClockInput({ name, type, value, onChange }: Field<string> & { type: "date" | "time" }): VNode {
  const input = useRef<HTMLInputElement>(null);
  // Setting the value would wipe a half-typed date, so that is done only when the form gives another.
  useLayoutEffect(() => {
    const element = input.current;
    if (element && value !== INCOMPLETE && contentOf(element) !== value) element.value = value;
  }, [value]);
  // A browser sends no input event while what is typed stays unreadable, so keys and leaving count too.
  const take = (): void => {
    if (input.current && contentOf(input.current) !== value) onChange(contentOf(input.current));
  };
  const flaw = flawOf(value, type === "date" ? readDate : readTimeOfDay);
  return (
    <>
      <input
        ref={input}
        type={type as "date"}
        max={type === "date" ? "9999-12-31" : undefined}
        aria-label={name}
        aria-invalid={flaw !== undefined}
        onInput={take}
        onKeyUp={take}
        onBlur={take}
      />
      <Flaw text={flaw} />
    </>
  );
}

interface TextFieldProps extends Field<string> {
  placeholder?: string;
  /** Throws if the text makes no sense, and the field then says why. */
  read?: Reader;
}

export function TextField({ name, placeholder, read, value, onChange }: TextFieldProps): VNode {
  const flaw = flawOf(value, read);
  return (
    <div class="field">
      <label>
        <span>{name}</span>
        <input
          autocomplete="off"
          placeholder={placeholder}
          aria-invalid={flaw !== undefined}
          value={value}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      </label>
      <Flaw text={flaw} />
    </div>
  );
}

/** For working time. */
export function DurationField({ units, ...props }: TextFieldProps & { units: Units }): VNode {
  return (
    <TextField placeholder={units.zone ? "1h30m" : "ticks"} read={(text) => units.readDuration(text)} {...props} />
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
  const setTime = (time: string): void => onChange({ ...value, time });
  if (!units.zone) {
    return <TextField name={name} placeholder="ticks" read={readTicks} value={value.time} onChange={setTime} />;
  }
  return (
    <div class="field">
      <span aria-hidden="true">{name}</span>
      <div class="pair">
        <ClockInput
          name={`${name} date`}
          type="date"
          value={value.date}
          onChange={(date) => onChange({ ...value, date })}
        />
        <ClockInput name={`${name} time`} type="time" value={value.time} onChange={setTime} />
      </div>
      <small>
        In {units.name}. {hint}
      </small>
    </div>
  );
}

interface FoldProps {
  name: string;
  isFilled: boolean;
  children: ComponentChildren;
}

/** Fields that are seldom needed. They are in sight from the start if they hold something. */
export function Fold({ name, isFilled, children }: FoldProps): VNode {
  const [wasFilled] = useState(isFilled);
  return (
    <details open={wasFilled}>
      <summary>{name}</summary>
      {children}
    </details>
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
