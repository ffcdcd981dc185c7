import { type Moment, Moments } from "../../timing/moment.js";

const NAMES = 256;

/** When each register's value is ready. A list of registers has one in each byte, and 0 is none. */
export class Registers {
  private readonly values = new Moments(NAMES);
  private readonly isNamed = new Uint8Array(NAMES).fill(1, 0, 1);

  /** Makes a moment no earlier than these registers. */
  read(list: number, operands: Moment): void {
    for (let rest = list; rest !== 0; rest >>>= 8) this.values.delay(operands, rest & 0xff);
  }

  /** Says how many the list has. */
  write(list: number, result: Moment): number {
    let count = 0;
    for (let rest = list; rest !== 0; rest >>>= 8) {
      if ((rest & 0xff) === 0) continue;
      this.values.set(rest & 0xff, result);
      count++;
    }
    return count;
  }

  /** How many of these the program has not named before. */
  name(list: number): number {
    let count = 0;
    for (let rest = list; rest !== 0; rest >>>= 8) {
      count += 1 - this.isNamed[rest & 0xff];
      this.isNamed[rest & 0xff] = 1;
    }
    return count;
  }
}
