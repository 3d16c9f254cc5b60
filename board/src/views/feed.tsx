/** The latest decisions, newest first. */

import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { FeedEntry } from "../daemon/follower";
import { plain } from "../words/text";
import type { Units } from "../words/units";
import { Said } from "./parts";

export function Feed({ feed, units }: { feed: FeedEntry[]; units: Units }): VNode {
  const oldest = feed.at(-1)?.revision;
  return (
    <section class="panel feed" aria-label="Decisions">
      <header>
        <h2>Decisions</h2>
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <div class="body" role="log" tabIndex={0}>
        <ol>
          {feed.map((entry) => (
            <Line key={String(entry.revision)} entry={entry} units={units} />
          ))}
        </ol>
        {oldest !== 1n && <p class="nothing">Earlier decisions are not shown.</p>}
      </div>
    </section>
  );
}

/** A line never changes, so it is laid out once. */
function Line({ entry, units }: { entry: FeedEntry; units: Units }): VNode {
  return useMemo(
    () => (
      <li title={`Revision ${entry.revision}`}>
        <small>{units.zone ? units.timeToMinute(entry.clock) : `at ${entry.clock}`}</small>
        <p>
          <Said sentence={entry.sentence} />
          {entry.author && <small> by {plain(entry.author)}</small>}
        </p>
      </li>
    ),
    [entry],
  );
}
