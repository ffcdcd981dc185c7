import type { AnyStateMachine, AnyStateNode } from "xstate";

/** Where a statechart has no picture, the log's states are still told apart, up to this many. */
const MOST_STATES = 64;

/** A part of a statechart that is in one state at a time, with the time that it spent in each. */
export class Region {
  readonly time: number[];
  private last = { text: "", state: Number.NaN };

  constructor(
    /** Its path, which is empty for a whole statechart. */
    readonly name: string,
    /** Paths within it. */
    readonly states: string[],
    readonly node?: AnyStateNode,
  ) {
    this.time = states.map(() => 0);
  }

  /** Takes a state as a log names it, and gives the place of this region's in `states`. */
  spend(text: string, time: number): number {
    if (text !== this.last.text) this.last = { text, state: this.stateIn(text) };
    const { state } = this.last;
    if (!Number.isNaN(state)) this.time[state] = (this.time[state] ?? 0) + time;
    return state;
  }

  private stateIn(text: string): number {
    const { name, states } = this;
    if (!this.node) {
      if (!states.includes(text) && states.length < MOST_STATES) states.push(text);
      return states.includes(text) ? states.indexOf(text) : Number.NaN;
    }
    // A key may have a space in it, so the text is searched and not split.
    const padded = ` ${text} `;
    const paths = states.map((state) => (name && state !== name ? `${name}.${state}` : state));
    const found = paths.findIndex(
      (path) => padded.includes(` ${path} `) || padded.includes(` ${path}.`),
    );
    return found < 0 ? Number.NaN : found;
  }
}

/** The regions at the top. A parallel state within one counts as one state. */
export function regionsOf({ root }: AnyStateMachine): Region[] {
  return topNodes(root).map((node) => {
    const states = leavesOf(node).map(
      (leaf) => leaf.path.slice(node.path.length).join(".") || leaf.path.join("."),
    );
    return new Region(node.path.join("."), states, node);
  });
}

function topNodes(node: AnyStateNode): AnyStateNode[] {
  return node.type === "parallel" ? Object.values(node.states).flatMap(topNodes) : [node];
}

export function leavesOf(node: AnyStateNode): AnyStateNode[] {
  return node.type === "compound"
    ? Object.values(node.states)
        .filter(({ type }) => type !== "history")
        .flatMap(leavesOf)
    : [node];
}
