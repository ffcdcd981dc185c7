import type { MachineDescription } from "../contract/description.js";
import { spacesOf } from "../contract/schemes.js";
import { mix } from "../tables/random.js";
import { ticksOfNs } from "./memory.js";

/** DRAM banks that each keep one row open, and are all refreshed at fixed intervals. */
export class RowBuffers {
  /** Of the line that was located last. A row is known by a hash of its address. */
  bank = 0;
  row = 0;

  private readonly spaces: Uint8Array;
  private readonly freeAt: Float64Array;
  private readonly openRows: Int32Array;
  /** Per bank: the refresh interval in which its row was opened. A refresh closes it. */
  private readonly openedIn: Float64Array;

  private latency = 0;
  private activate = 0;
  private precharge = 0;
  private refresh = 0;
  private refreshInterval = 0;

  constructor(private readonly machine: MachineDescription) {
    const { banks } = machine.memory;
    this.spaces = spacesOf(machine.addressSpaces);
    this.freeAt = new Float64Array(banks);
    this.openRows = new Int32Array(banks);
    this.openedIn = new Float64Array(banks).fill(-1);
  }

  retime(mhz: number): void {
    const { machine } = this;
    const { latencyNs, activateNs, prechargeNs, refreshNs, refreshIntervalNs } = machine.memory;
    this.latency = ticksOfNs(latencyNs, mhz, machine);
    this.activate = ticksOfNs(activateNs, mhz, machine);
    this.precharge = ticksOfNs(prechargeNs, mhz, machine);
    this.refresh = ticksOfNs(refreshNs, mhz, machine);
    this.refreshInterval = ticksOfNs(refreshIntervalNs, mhz, machine);
  }

  /** Lines that follow each other lie in banks that do. The row shifts those, to spread a long stride. */
  locate(core: number, tag: number, high: number): void {
    const { line, memory } = this.machine;
    const rowOfAllBanks = Math.floor((tag >>> 0) / (memory.rowBytes * memory.banks));
    this.row = mix(rowOfAllBanks + mix(high + mix(this.spaces[core])));
    this.bank = (Math.floor((tag >>> 0) / line) + (this.row >>> 8)) % memory.banks;
  }

  /** When an access that comes at this time would be done. */
  doneAt(bank: number, row: number, now: number): number {
    const { refreshInterval } = this;
    const free = Math.max(now, this.freeAt[bank]);
    const interval = Math.floor(free / refreshInterval);
    const start = interval === 0 ? free : Math.max(free, interval * refreshInterval + this.refresh);
    if (this.openedIn[bank] !== interval) return start + this.latency - this.precharge;
    const isOpen = this.openRows[bank] === row;
    return start + this.latency - (isOpen ? this.precharge + this.activate : 0);
  }

  /** Keeps the bank busy with an access that came at one time until another. */
  occupy(bank: number, row: number, now: number, doneAt: number): void {
    this.openedIn[bank] = Math.floor(Math.max(now, this.freeAt[bank]) / this.refreshInterval);
    this.openRows[bank] = row;
    this.freeAt[bank] = doneAt;
  }
}
