/** The page's address: `#/mill` is a work centre, `#/mill?load` one of its views, and `#/?import` a page of none. */

import { signal } from "@preact/signals";

export interface Route {
  /** Of the work centre, or empty. */
  name: string;
  view: string;
}

export function address(name: string, view = ""): string {
  return `#/${encodeURIComponent(name)}${view && `?${view}`}`;
}

function addressed(): Route {
  const [name = "", view = ""] = location.hash.replace(/^#\/?/, "").split("?");
  try {
    return { name: decodeURIComponent(name), view };
  } catch {
    return { name, view };
  }
}

export const route = signal(addressed());
addEventListener("hashchange", () => {
  route.value = addressed();
});
