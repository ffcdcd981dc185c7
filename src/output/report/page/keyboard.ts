import type { RunView } from "./view.js";

/** Those that a browser has no other use for, unless a field or a wide table is in focus. */
const ANYWHERE = new Map<string, (view: RunView) => void>([
  ["ArrowLeft", (view) => move(view, -1)],
  ["ArrowRight", (view) => move(view, 1)],
  ["+", ({ axis }) => axis.zoom(2)],
  ["=", ({ axis }) => axis.zoom(2)],
  ["-", ({ axis }) => axis.zoom(0.5)],
  ["0", ({ axis }) => axis.zoom(0)],
]);

/** Elsewhere these scroll the page. */
const IN_A_RUN = new Map<string, (view: RunView) => void>([
  ["PageUp", (view) => move(view, -pageOf(view))],
  ["PageDown", (view) => move(view, pageOf(view))],
  ["Home", (view) => move(view, Number.NEGATIVE_INFINITY)],
  ["End", (view) => move(view, Number.POSITIVE_INFINITY)],
]);

function move(view: RunView, by: number): void {
  view.choose(view.chosen.value + by);
}

function pageOf({ run }: RunView): number {
  return Math.ceil(run.track.moments.length / 20);
}

/** Keys go to the run that has the focus, and else to the first that is not above the window. */
export function followKeys(views: readonly RunView[], sections: readonly HTMLElement[]): void {
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof Element)) return;
    if (target.closest("input, select, .scrolls, pre")) return;
    const focused = sections.findIndex((section) => section.contains(target));
    const visible = sections.findIndex((section) => section.getBoundingClientRect().bottom > 0);
    const view: RunView | undefined = views[focused < 0 ? visible : focused];
    const action = ANYWHERE.get(key) ?? (focused < 0 ? undefined : IN_A_RUN.get(key));
    if (!action || !view?.run.track.moments.length) return;
    event.preventDefault();
    action(view);
  });
}
