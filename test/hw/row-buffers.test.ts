import { expect, it } from "vitest";
import { Dram } from "../../hw/memory/dram.js";
import { machineWith, times } from "../support/machine.js";

/** A tick is a nanosecond. A line takes 2 on the bus, and a row of each of the four banks has 16 lines. */
const SETTINGS = {
  core: { width: 1, mhz: 1000 },
  memory: {
    ...{
      latencyNs: 50,
      activateNs: 15,
      prechargeNs: 10,
      gbPerSecond: 32,
      banks: 4,
      rowBytes: 1024,
    },
    ...{ refreshNs: 300, refreshIntervalNs: 10_000, writeQueue: 8, turnaroundNs: 45 },
  },
};
const ROW_OF_ALL_BANKS = 64;

function dram() {
  const memory = new Dram(machineWith(SETTINGS, 2));
  return {
    read: (line, now, core = 0) => memory.read(core, 64 * line + 63, 0, now) - now,
    write: (line, now) => memory.write(0, 64 * line + 63, 0, now),
  };
}

it("saves the precharge at an idle bank, and the activation too at an open row", () => {
  const { read } = dram();
  const otherRow = times(4, (i) => read(ROW_OF_ALL_BANKS + i, 100 * i));
  expect([otherRow, read(0, 1000), read(4, 2000)]).toEqual([[40, 40, 40, 40], 50, 25]);
});

it("finds no open row in another address space's", () => {
  const { read } = dram();
  for (const line of [0, 1, 2, 3]) read(line, 0);
  expect(read(0, 1000, 1)).toBe(50);
});

it("overlaps banks as far as the bus allows, and queues at one bank", () => {
  const { read } = dram();
  expect(times(5, (line) => read(line, 0))).toEqual([40, 42, 44, 46, 40 + 25]);
});

it("waits for a refresh, which closes the rows", () => {
  const { read } = dram();
  read(0, 0);
  expect([read(0, 9000), read(0, 10_100)]).toEqual([25, 200 + 40]);
});

it("writes for nothing in a long pause, and turns the bus round for a read that cuts a write short", () => {
  const { read, write } = dram();
  write(1, 0);
  expect(read(0, 1000)).toBe(40);
  write(1, 2000);
  expect(read(2, 2010)).toBe(45 + 2);
});

it("holds writes back behind reads until seven eighths of the queue are full", () => {
  const after = (writes) => {
    const { read, write } = dram();
    for (const line of times(writes, (i) => 1 + 4 * i)) write(line, 0);
    return read(0, 0);
  };
  // Two writes to one row go first, at 47 and 72, and then the bus turns back.
  expect([after(6), after(7)]).toEqual([40, 72 + 45 + 2]);
});

it.each([
  [{ rowBytes: 100 }, "a row holds whole lines"],
  [{ rowBytes: 1024, banks: 0 }, "memory.banks is 0"],
  [{ rowBytes: 1024, reads: "delayed" }, "keeps no row open"],
  [{ rowBytes: 1024, latencyNs: 20 }, "parts of memory.latencyNs"],
  [{ rowBytes: 1024, refreshNs: 9000 }, "must be shorter"],
])("refuses the memory %o", (memory, reason) => {
  expect(() => machineWith({ memory })).toThrow(reason);
});
