/**
 * The page's address. `#/mill` is an instance, `#/mill?load` one of its views, `#/shop?machine=Saw` a view of one
 * thing in it, and `#/?import` a page of no instance.
 */

import { signal } from "@preact/signals";

export interface Route {
  /** The instance's name, or empty on a page of no instance. */
  name: string;
  view: string;
  /** The machine, centre or order that the view is of, or empty. */
  subject: string;
}

export function address(name: string, view = "", subject = ""): string {
  let hash = `#/${encodeURIComponent(name)}`;
  if (view) hash += `?${view}`;
  if (subject) hash += `=${encodeURIComponent(subject)}`;
  return hash;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function addressed(): Route {
  const [name = "", query = ""] = location.hash.replace(/^#\/?/, "").split("?");
  const [view = "", subject = ""] = query.split("=");
  return { name: decoded(name), view, subject: decoded(subject) };
}

export const route = signal(addressed());
addEventListener("hashchange", () => {
  route.value = addressed();
});
