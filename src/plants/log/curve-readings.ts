import type { MachineDescription } from "../../../hw/contract/description.js";
import type { Knobs } from "../../../hw/contract/knobs.js";
import type { Sample } from "../../../hw/contract/sample.js";
import type { OperatingPoint } from "../../../hw/seams/curves.js";
import type { CurvePhase } from "../../inputs/curves/phase.js";
import type { Counters } from "../../inputs/logs/parsing/counters.js";
import { type Place, workOf } from "../../inputs/logs/parsing/interval.js";
import { CurvesChip } from "../curves/chip.js";
import { addDerivedReadings } from "../curves/monitors.js";
import { Position } from "../curves/position.js";
import { countsOf } from "../curves/stretch.js";

/** What monitors would have read of programs with these curves, while they shared the whole LLC. */
export class CurveReadings {
  /** Whether any core's instructions had to be worked out. */
  hasEstimated = false;
  readonly point: OperatingPoint;
  private readonly knobs: Knobs;

  constructor(
    private readonly machine: MachineDescription,
    readonly phases: readonly CurvePhase[],
    private readonly monitors: readonly string[],
  ) {
    // The log's own speeds already show how busy its memory was.
    const memory = { ...machine.memory, gbPerSecond: Number.POSITIVE_INFINITY };
    const chip = new CurvesChip(
      { ...machine, memory },
      phases.map(() => false),
      { refill: 0, gap: 0 },
      0,
    );
    this.point = chip.pointAt(
      phases.map((phase) => new Position([phase])),
      { pace: "free" },
    );
    this.knobs = chip.knobs;
  }

  /** The curves know only the LLC, so a core that has them is like one with a cache-filtered trace. */
  completed(place: Place, core: number, seconds: number | undefined): Counters {
    const { counters } = place;
    const { instructions, cycles, ipc, llcWays, occupancyBytes, memoryBytes } = counters;
    const work = workOf(place, seconds, this.machine.core.mhz);
    const { llc } = this.point.cores[core].levels;
    const derived = (rate: number): number | undefined =>
      work && Math.round(work.instructions * rate);
    const { llcMisses = derived(llc.misses), llcWritebacks = derived(llc.writebacks) } = counters;
    const { llcAccesses = work && Math.max(llcMisses ?? 0, derived(llc.accesses) ?? 0) } = counters;
    const own = { instructions: instructions ?? derived(1), cycles: cycles ?? work?.cycles, ipc };
    return { ...own, llcWays, occupancyBytes, memoryBytes, llcAccesses, llcMisses, llcWritebacks };
  }

  /** Adds the readings to a sample that is not frozen yet. */
  addTo(
    sample: Sample,
    places: readonly Pick<Place, "counters" | "cpus">[],
    seconds: number | undefined,
  ): void {
    const { machine, point, knobs } = this;
    const works = places.flatMap((own) => workOf(own, seconds, machine.core.mhz) ?? []);
    if (works.length < places.length) return;
    this.hasEstimated ||= places.some(({ counters }) => counters.instructions === undefined);
    const cycles = Math.max(...works.map((work) => work.cycles));
    const instructions = works.map((work) => work.instructions);
    const stretches = [{ point, cycles, instructions, isMeasured: [], programs: [] }];
    const cores = point.cores.map((like, core) => ({ ...countsOf(stretches, core, like), ipc: 0 }));
    addDerivedReadings(sample, this.monitors, { machine, knobs, stretches, cores });
  }
}
