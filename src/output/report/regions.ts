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
    /** Whether those are all that it has. If not, it learns them from the log. */
    private readonly isKnown = false,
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
    if (!this.isKnown) {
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
