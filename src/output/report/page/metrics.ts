// A statechart is laid out before any browser sees it, so both sides agree on its text here.
import type { ArrowData } from "../../../studies/page-data/data.js";

/** Of the diagram's monospaced font, in pixels. */
export const FONT_SIZE = 11;
export const CHARACTER = 0.61 * FONT_SIZE;
export const LINE = 15;

/** The event is always `epoch`, and goes without saying beside a guard or an action. */
export function arrowLines({ label, count }: ArrowData): string[] {
  const [when, does] = label.replace(/(^|: )epoch (?=.)/, "$1").split(/ ?(?=\/ )/);
  const times = count ? ` ×${count}` : "";
  return does === undefined ? [when + times] : [when + times, does];
}

export function loopLine(arrow: ArrowData): string {
  return `↻ ${arrowLines({ ...arrow, count: 0 }).join(" ")}${arrow.count ? ` ×${arrow.count}` : ""}`;
}
