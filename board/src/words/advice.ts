/** The daemon words its refusals for programs and terminals. This puts them in a planner's words. */

import { capitalised, plain } from "./text";

/** What the daemon quotes is a user's own text, and must stay as it is. */
const QUOTATION = /("(?:[^"\\]|\\.)*")/;

/** A refusal for a bad request begins with the path of the field, such as `update.steps[2].machines[0]`. */
const FIELD_PATH =
  /^(?:[a-z]+[_.[][a-z_.[\]\d]*|steps?|machine|calendars?|time|until|name|id|due|weight|release|margin|remaining|labels|changeover) (?=must|would|names|cannot|is |are |has |needs|makes|\d)/;

/** What to call a field, by the last part of its path. Any other field is called "this". */
const FIELD_NAMES: Record<string, string> = {
  calendar: "the calendar",
  calendars: "the calendars",
  changeover: "the changeover",
  due: "the due date",
  id: "the id",
  labels: "the labels",
  margin: "the time to spare",
  name: "the name",
  processing_time: "the length",
  release: "the release",
  remaining: "the work left",
  steps: "the steps",
  time: "the time",
  wait: "the wait",
  weight: "the weight",
};

/** Whole messages whose cause a planner cannot act on. */
const REPLACED: [RegExp, string][] = [
  [/^the instance is at revision|^the calendar is no longer/, "others are changing the plan right now; try again"],
  [/^the store is unavailable/, "the daemon cannot save anything just now; try again in a moment"],
  [/^the store is damaged/, "the daemon cannot read its record of this; whoever runs it can restore a backup"],
  [/^the daemon is shutting down/, "the daemon is shutting down; try again in a moment"],
  [/^slow readers hold/, "the daemon is busy sending plans to others; try again in a moment"],
  [
    /^over the daemon's limit of \d+ bytes in a request/,
    "this is more than the daemon takes at once; export only the open orders, or ask whoever runs it to allow more",
  ],
  [/has been created anew or restored since/, "this plan has been replaced meanwhile; look at it again"],
];

const REWORDED: [RegExp, string][] = [
  [/take back another promise/, "select a promised job and press “Take back promise”"],
  [/\bmandatory job\b/, "promised job"],
  [/set allow_backwards to move it back/, "“Settings” can move it back"],
  [/; complete, pause or remove it first/, "; finish or pause it first"],
  [/; report that it is back first/, "; first report under “Breakdown” that it is back"],
  [/; update it, or use another id/, "; change that one, or use another id"],
  [/, which is not rejected/, ", which is not late"],
  [/; durations are in seconds/, ""],
  [/--[a-z-]+ raises it/, "whoever runs the daemon can raise it"],
  [/\bthis instance's clock/, "the clock"],
  [/\ban instance\b/g, "a work centre"],
  [/\binstance\b/g, "work centre"],
];

function fieldInWords(path: string): string {
  const last = path.trim().split(".").at(-1) ?? "";
  return `${FIELD_NAMES[last] ?? "this"} `;
}

/** Applies `change` to the daemon's own words in a message, and leaves what it quotes alone. */
export function outsideQuotations(message: string, change: (text: string) => string): string {
  return message
    .split(QUOTATION)
    .map((part, at) => (at % 2 === 0 ? change(part) : part))
    .join("");
}

/** The daemon's messages are clauses; the board shows them as sentences. */
export function asSentence(message: string): string {
  const text = capitalised(plain(message));
  return /[.?]$/.test(text) ? text : `${text}.`;
}

/** Applies the rules one after the other, each to the result of the one before. */
export function rewritten(text: string, rules: [RegExp, string][]): string {
  let result = text;
  for (const [pattern, words] of rules) result = result.replace(pattern, words);
  return result;
}

export function inPlannersWords(message: string): string {
  for (const [pattern, replacement] of REPLACED) {
    if (pattern.test(message)) return asSentence(replacement);
  }
  const withFieldName = message.replace(FIELD_PATH, fieldInWords);
  return asSentence(outsideQuotations(withFieldName, (text) => rewritten(text, REWORDED)));
}
