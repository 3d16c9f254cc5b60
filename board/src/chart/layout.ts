/** Where things go in the chart's picture. */

import type { ComponentChildren } from "preact";
import type { View } from "./axis";
import { type Squeeze, toPlaces } from "./squeeze";

/** In pixels. The axis takes `head` at the top, and the rows' names take `gutter` at the left. */
export interface Layout {
  width: number;
  height: number;
  rem: number;
  head: number;
  gutter: number;
  rowHeight: number;
  view: View;
  squeeze: Squeeze;
}

/** What the rows put into the picture, from the bottom up. Closed time is shaded over the bars. */
export interface Layers {
  bars: ComponentChildren;
  marks: ComponentChildren;
  /** This one spans the gutter too. */
  names: ComponentChildren;
}

export type Scale = (time: number | bigint) => number;

/** Pixels from the plot's left edge. Far-off times land just outside it, where they are cut off. */
export function scaleOf({ width, gutter, rem, view, squeeze }: Layout): Scale {
  const plot = width - gutter;
  const { from, span } = toPlaces(view, squeeze);
  return (time) => Math.max(-rem, Math.min(plot + rem, ((squeeze.place(Number(time)) - from) / span) * plot));
}
