/** When each register's value is known. Only loads take time; other instructions pass it on. */
export class Scoreboard {
  /** When the present instruction has all its operands. */
  operandsAt = 0;
  private resultAt = 0;
  private readonly readyAt = new Float64Array(256);

  /** Starts an instruction that reads these registers, a byte each. */
  start(sources: number): void {
    let time = 0;
    for (let rest = sources; rest !== 0; rest >>>= 8) {
      const readyAt = this.readyAt[rest & 0xff];
      if (readyAt > time) time = readyAt;
    }
    this.operandsAt = time;
    this.resultAt = time;
  }

  load(doneAt: number): void {
    if (doneAt > this.resultAt) this.resultAt = doneAt;
  }

  finish(destinations: number): void {
    for (let rest = destinations; rest !== 0; rest >>>= 8) {
      if ((rest & 0xff) !== 0) this.readyAt[rest & 0xff] = this.resultAt;
    }
  }
}
