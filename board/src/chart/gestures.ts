/** Panning and zooming by mouse, touch and keyboard. Up and down is the browser's own scrolling. */

import type { RefObject } from "preact";
import { useEffect } from "preact/hooks";

/** `by` and `pivot` are shares of the plot's width. */
export interface PanZoom {
  pan(by: number): void;
  zoom(factor: number, pivot: number): void;
  fit(): void;
}

export const ZOOM_FACTOR = 1.5;

/** A press that moves fewer pixels than this is a click. */
export const SLOP = 5;

export function panZoomByKey(event: KeyboardEvent, panZoom: PanZoom): void {
  const actions: Record<string, () => void> = {
    ArrowLeft: () => panZoom.pan(-0.1),
    ArrowRight: () => panZoom.pan(0.1),
    "+": () => panZoom.zoom(1 / ZOOM_FACTOR, 0.5),
    "=": () => panZoom.zoom(1 / ZOOM_FACTOR, 0.5),
    "-": () => panZoom.zoom(ZOOM_FACTOR, 0.5),
    "0": () => panZoom.fit(),
  };
  const action = actions[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

/** The plot is what is left of `target` beside a gutter of so many pixels. */
export function useGestures(target: RefObject<HTMLElement | null>, gutter: number, panZoom: PanZoom): void {
  useEffect(() => {
    const element = target.current;
    if (!element) return;
    const share = (pixels: number): number => pixels / (element.clientWidth - gutter);
    const place = (x: number): number => share(x - element.getBoundingClientRect().left - gutter);
    // The last x of each pointer that is down, by its id. One pointer pans, and two zoom.
    const pointers = new Map<number, number>();

    const press = (event: PointerEvent): void => {
      if (event.button === 0 && event.target !== element) pointers.set(event.pointerId, event.clientX);
    };
    const release = (event: PointerEvent): void => void pointers.delete(event.pointerId);
    const move = ({ pointerId, clientX }: PointerEvent): void => {
      const before = pointers.get(pointerId);
      if (before === undefined) return;
      if (!element.hasPointerCapture(pointerId) && Math.abs(clientX - before) < SLOP) return;
      // Capturing the pointer keeps the end of the pan from counting as a click on a row.
      element.setPointerCapture(pointerId);
      pointers.set(pointerId, clientX);
      const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
      const apart = (x: number, y: number): number => Math.max(Math.abs(x - y), 4 * SLOP);
      if (other === undefined) panZoom.pan(share(before - clientX));
      else panZoom.zoom(apart(before, other) / apart(clientX, other), place(other));
    };
    const wheel = (event: WheelEvent): void => {
      if (event.ctrlKey || event.metaKey) {
        const delta = Math.max(-30, Math.min(30, event.deltaY));
        panZoom.zoom(Math.exp(delta / 100), place(event.clientX));
        event.preventDefault();
      } else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
        panZoom.pan(share(event.deltaX || event.deltaY));
        event.preventDefault();
      }
    };

    const stop = new AbortController();
    const options = { signal: stop.signal, passive: false };
    element.addEventListener("pointerdown", press, options);
    element.addEventListener("pointermove", move, options);
    element.addEventListener("wheel", wheel, options);
    addEventListener("pointerup", release, options);
    addEventListener("pointercancel", release, options);
    return () => stop.abort();
  }, [target, gutter, panZoom]);
}
