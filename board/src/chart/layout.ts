/** Where things go in the chart's picture. */

import type { ComponentChildren } from "preact";
import type { Viewport } from "./axis";
import { type TimeAxis, toPositions } from "./time-axis";

/** In pixels. The axis takes `head` at the top, and the rows' names take `gutter` at the left. */
export interface Layout {
  width: number;
  height: number;
  rem: number;
  head: number;
  gutter: number;
  rowHeight: number;
  view: Viewport;
  axis: TimeAxis;
}

/** What the rows put into the picture, from the bottom up. Closed time is shaded over the bars. */
export interface Layers {
  bars: ComponentChildren;
  overlays: ComponentChildren;
  /** This one spans the gutter too. */
  names: ComponentChildren;
}

export type Scale = (time: number | bigint) => number;

/** Pixels from the plot's left edge. Far-off times land just outside it, where they are cut off. */
export function scaleOf({ width, gutter, rem, view, axis }: Layout): Scale {
  const plot = width - gutter;
  const { from, span } = toPositions(view, axis);
  return (time) => Math.max(-rem, Math.min(plot + rem, ((axis.position(Number(time)) - from) / span) * plot));
}
