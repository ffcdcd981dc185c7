import { NONE } from "../cache/sentinels.js";
import type { MachineDescription } from "../contract/description.js";
import type { Kind } from "../core/references.js";
import { Access, type Chip } from "./monitor.js";
import { oneSetIn, ShadowTags } from "./shadow-tags.js";

/** What the core and the LLC together know of one LLC access. It is refilled in place. */
export interface Demand {
  kind: Kind;
  /** In the core's own shadow tags, from 0: the ways if absent, and NONE in an unsampled set. */
  depth: number;
  isHit: boolean;
  /** When it left the core and was back, and how much of that memory took. */
  cycle: number;
  doneAt: number;
  memoryCycles: number;
  /** The core's count, this one included. */
  instructions: number;
}

/** Tells each core's listener of its LLC demands, with shadow tags on one set in so many. */
export function watchDemands(
  machine: MachineDescription,
  { llc, cores, pipelines }: Chip,
  oneIn: number,
  listeners: readonly { demand(demand: Readonly<Demand>): void }[],
): void {
  const { array } = llc;
  const { width } = machine.core;
  const shadows = cores.map(
    () => new ShadowTags(array, array.addressing, oneSetIn(oneIn, array.sets)),
  );
  const demand = {
    kind: 0,
    depth: NONE,
    isHit: false,
    cycle: 0,
    doneAt: 0,
    memoryCycles: 0,
    instructions: 0,
  };
  let isPending = false;
  llc.watch({
    observe(access, core, tag, high, slot) {
      const depth = shadows[core].lookUp(access, core, tag, high);
      if (access === Access.Victim || access === Access.Prefetch) return;
      demand.depth = depth;
      demand.isHit = slot !== NONE;
      isPending = true;
    },
  });
  for (const [core, pipeline] of pipelines.entries()) {
    const { l1d, l2 } = cores[core];
    const onChip = (l1d?.latency ?? 0) + (l2?.latency ?? 0) + llc.latency;
    pipeline.watch((kind, now, doneAt) => {
      if (!isPending) return;
      isPending = false;
      demand.kind = kind;
      demand.cycle = now / width;
      demand.doneAt = doneAt / width;
      demand.memoryCycles = (doneAt - now - onChip) / width;
      demand.instructions = pipeline.window.instructions;
      listeners[core].demand(demand);
    });
  }
}
