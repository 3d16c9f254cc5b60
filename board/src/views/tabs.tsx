/** The links between the views of one page. */

import type { VNode } from "preact";
import { address } from "./route";

export interface Tab {
  view: string;
  title: string;
}

interface Props {
  /** The instance's name, or empty on the overview. */
  name: string;
  views: Tab[];
  current: string;
}

export function Tabs({ name, views, current }: Props): VNode {
  return (
    <nav class="tabs" aria-label="Views">
      {views.map(({ view, title }) => (
        <a key={view} href={address(name, view)} aria-current={view === current ? "page" : undefined}>
          {title}
        </a>
      ))}
    </nav>
  );
}
