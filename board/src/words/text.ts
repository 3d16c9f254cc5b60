/** Small helpers for sentences. */

const NUMBERS = new Intl.NumberFormat("en");

/** Escapes the characters that would reorder or break the text around a user's own. */
export function plain(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (letter) => `\\u{${letter.charCodeAt(0).toString(16)}}`);
}

export function count(amount: number | bigint): string {
  return NUMBERS.format(amount);
}

/** `a, b, c`, or the first few of many and a count. */
export function someOf(names: string[]): string {
  const first = names.slice(0, 8).map(plain).join(", ");
  return names.length > 8 ? `${first} and ${count(names.length - 8)} more` : first;
}

/** The daemon's messages are clauses; the board shows them as sentences. */
export function asSentence(message: string): string {
  return `${plain(message).replace(/^./, (first) => first.toUpperCase())}.`;
}
