/** The links between the views of one page. */

import type { VNode } from "preact";
import { address } from "./route";

interface Props {
  /** Of the work centre, or empty for all. */
  name: string;
  views: [view: string, title: string][];
  current: string;
}

export function Tabs({ name, views, current }: Props): VNode {
  return (
    <nav class="tabs" aria-label="Views">
      {views.map(([view, title]) => (
        <a key={view} href={address(name, view)} aria-current={view === current ? "page" : undefined}>
          {title}
        </a>
      ))}
    </nav>
  );
}
