import { coreOf, type MachineDescription } from "../contract/description.js";
import { privateCycles } from "../contract/latency.js";
import { Kind } from "../programs/references.js";
import { Access, type Chip } from "../seams/monitor.js";
import { oneSetIn, ShadowTags } from "../seams/shadow-tags.js";
import { NONE } from "../tables/sentinels.js";
import { REQUEST_SLOTS } from "../timing/events.js";

/** What the core and the LLC together know of one LLC access. It is refilled in place. */
export class Demand {
  /** Its number among the core's requests, and that of the request which its address needs, or 0. */
  request = 0;
  needs = 0;
  kind = Kind.Load;
  /** In the core's own shadow tags, from 0: the ways if absent, and NONE in an unsampled set. */
  depth = NONE;
  isHit = false;
  /** The core's count, this one included. */
  instructions = 0;
  /** Once it has issued: when it did and when it is back, and how much of that memory took. */
  cycle = 0;
  doneAt = 0;
  memoryCycles = 0;
}

export interface DemandListener {
  /** It comes in program order. */
  dispatched?(demand: Readonly<Demand>): void;
  /** It comes in the order of time, with the core's instruction count by then. */
  issued(demand: Readonly<Demand>, instructions: number): void;
}

/** Tells each core's listener of its LLC demands, with shadow tags on one set in so many. */
export function watchDemands(
  machine: MachineDescription,
  { llc, cores }: Chip,
  oneIn: number,
  listeners: readonly DemandListener[],
): void {
  const { array } = llc;
  const { width } = machine.core;
  const shadows = cores.map(
    () => new ShadowTags(array, array.addressing, oneSetIn(oneIn, array.sets)),
  );
  let [depth, isHit, isDemand] = [NONE, false, false];
  llc.watch({
    observe(access, core, tag, high, slot) {
      depth = shadows[core].lookUp(access, core, tag, high);
      isHit = slot !== NONE;
      isDemand = access === Access.Demand || access === Access.MoveUp;
    },
  });
  for (const [index, core] of cores.entries()) {
    const privateLatency = privateCycles(coreOf(machine, index));
    const demands = Array.from({ length: REQUEST_SLOTS }, () => new Demand());
    core.watch({
      lookedUp(request, kind, needs) {
        if (!isDemand) return;
        isDemand = false;
        const demand = demands[request % REQUEST_SLOTS];
        demand.request = request;
        demand.needs = needs;
        demand.kind = kind;
        demand.depth = depth;
        demand.isHit = isHit;
        demand.instructions = core.allInstructions;
        listeners[index].dispatched?.(demand);
      },
      issued(request, _kind, now, doneAt) {
        const demand = demands[request % REQUEST_SLOTS];
        if (demand.request !== request) return;
        demand.cycle = now / width;
        demand.doneAt = doneAt / width + privateLatency;
        demand.memoryCycles = Math.max(0, doneAt - now - llc.latency) / width;
        listeners[index].issued(demand, core.allInstructions);
      },
    });
  }
}
