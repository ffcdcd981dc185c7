import type { Directory } from "../coherence/directory.js";
import { Touch } from "../coherence/loss.js";
import { Sharer } from "../coherence/sharer.js";
import { Kind } from "../programs/references.js";
import { Op } from "../timing/events.js";
import type { StoreGuard } from "./first-stage/first-stage.js";
import type { SecondStage } from "./second-stage/second-stage.js";

/** Takes one core's stores and LLC requests to its directory, and gives their time to the second stage. */
export class CoherentPort implements StoreGuard {
  readonly sharer: Sharer;
  private readonly touch: Touch;

  constructor(
    private readonly directory: Directory,
    line: number,
    private readonly second: SecondStage,
    writeBack: (tag: number, high: number, now: number) => void,
  ) {
    this.touch = new Touch(line);
    this.sharer = new Sharer(writeBack);
  }

  aim(firstByte: number, endByte: number): void {
    this.touch.set(firstByte, endByte);
  }

  tryStore(tag: number, high: number): boolean {
    return this.directory.writeOwn(this.sharer, tag, high, this.touch);
  }

  store(tag: number, high: number): boolean {
    return this.directory.write(this.sharer, tag, high, this.second.now, this.touch);
  }

  /** In place of the second stage's own, which must be set up for it. */
  request(op: Op, tag: number, high: number): void {
    const { directory, second } = this;
    if (op === Op.WriteBack || op === Op.CleanVictim) {
      second.request(op, tag, high);
      return;
    }
    // A store has been to the directory already, and its first request takes that time.
    const { kind } = second.origin;
    if (kind !== Kind.Store) {
      const isLoad = kind === Kind.Load && op !== Op.FillAhead;
      directory.read(this.sharer, tag, high, second.now, isLoad ? this.touch : undefined);
    }
    second.needs.time = Math.max(second.needs.time, directory.startsAt);
    if (op === Op.Upgrade) second.upgrade(directory.ticks);
    else second.request(op, tag, high, directory.ticks);
    directory.ticks = 0;
  }
}
