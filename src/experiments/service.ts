import { projectedCycles } from "../../controllers/ipc/projection.js";
import type { Service } from "../../controllers/promises.js";
import type { MachineDescription } from "../../hw/contract/description.js";
import type { Observation } from "../../hw/contract/observation.js";
import { toDigits } from "../settings/quantities.js";

/** Whether a core got the share of its full speed that its policy promised. */
export interface ServiceResult {
  readonly core: number;
  readonly promised: number;
  /** Over its measured instructions. */
  readonly achieved: number;
  readonly met: boolean;
  /** Of the epochs in which it was measured, the share in which the promise held. */
  readonly epochShare: number;
  /** Where its full speed comes from. */
  readonly basis: "given" | "predicted";
}

/** Judges one promise epoch by epoch. A predicted full speed is OPACU's, with all the LLC's ways. */
export class ServiceTally {
  private cycles = 0;
  private cyclesAtFullSpeed = 0;
  private epochs = 0;
  private epochsMet = 0;

  constructor(
    private readonly service: Service,
    private readonly machine: MachineDescription,
  ) {}

  add({ sample, measured, warmup }: Observation): void {
    const { core, share, fullIpc } = this.service;
    const [own, { cycles, instructions }] = [sample.cores[core], measured[core]];
    if (warmup || cycles === 0) return;
    // From the real misses, since a refill is speed that the core did not get.
    const projected = (): number[] =>
      projectedCycles({ ...own, ways: undefined }, this.machine, sample.mhz);
    const achieved = fullIpc
      ? instructions / cycles / fullIpc
      : projected()[this.machine.llc.ways - 1] / own.cycles;
    this.cycles += cycles;
    this.cyclesAtFullSpeed += achieved * cycles;
    this.epochs++;
    if (achieved >= share) this.epochsMet++;
  }

  result(): ServiceResult {
    const { core, share, fullIpc } = this.service;
    const achieved = toDigits(this.cyclesAtFullSpeed / Math.max(1, this.cycles), 12);
    const epochShare = this.epochsMet / Math.max(1, this.epochs);
    const basis = fullIpc ? "given" : "predicted";
    return { core, promised: share, achieved, met: achieved >= share, epochShare, basis };
  }
}
