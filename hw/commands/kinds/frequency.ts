import { refuse, shown } from "../definition/conditions.js";
import type { CommandKind } from "../definition/kind.js";

/** Moves all cores and caches to a point of the machine's DVFS table. */
export interface Frequency {
  readonly type: "frequency";
  readonly mhz: number;
}

export const frequency: CommandKind<Frequency> = {
  type: "frequency",
  fields: ["mhz"],
  judge({ mhz }, { dvfs }) {
    if (typeof mhz !== "number") refuse(`mhz is ${shown(mhz)}, but must be a number`);
    if (dvfs.mhz.includes(mhz)) return { type: "frequency", mhz };
    const nearest = [dvfs.mhz.findLast((point) => point < mhz), dvfs.mhz.find((p) => p > mhz)];
    const hint = nearest.filter((point) => point !== undefined).join(" and ");
    return refuse(`${mhz} MHz is not in the table dvfs.mhz${hint && `; nearest: ${hint}`}`);
  },
  knobsAfter: ({ mhz }, knobs) => ({ ...knobs, mhz }),
  text: ({ mhz }) => `${mhz} MHz`,
};
