/** Small helpers for sentences. */

const NUMBERS = new Intl.NumberFormat("en");

/** Escapes the characters that would reorder or break the text around a user's own. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (letter) => `\\u{${letter.charCodeAt(0).toString(16)}}`);
}

export function count(amount: number | bigint): string {
  return NUMBERS.format(amount);
}

/** `1 job`, `2 jobs`. */
export function counted(amount: number | bigint, noun: string): string {
  return `${count(amount)} ${noun}${Number(amount) === 1 ? "" : "s"}`;
}

/** An amount of work at a glance: `0.5h`, `120h`. */
export function hours(seconds: number): string {
  const tenths = seconds > 0 ? Math.max(1, Math.round(seconds / 360)) : 0;
  return `${count(tenths < 1000 ? tenths / 10 : Math.round(tenths / 10))}h`;
}

const MOST_NAMED = 8;

/** `a, b, c`, or the first few of `total` and a count. Without any names, it counts them as `noun`. */
export function someOf(names: string[], total = names.length, noun = "job"): string {
  const first = names.slice(0, MOST_NAMED).map(plain);
  if (first.length === 0) return counted(total, noun);
  return total > first.length ? `${first.join(", ")} and ${count(total - first.length)} more` : first.join(", ");
}

export function capitalised(text: string): string {
  return text.replace(/^./, (first) => first.toUpperCase());
}
