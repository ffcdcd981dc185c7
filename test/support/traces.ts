import { Kind } from "../../hw/core/references.js";

/** One standard ChampSim record. */
export function champsimRecord({ ip, loads = [], stores = [], sources = [], destinations = [] }) {
  const record = Buffer.alloc(64);
  record.writeBigUInt64LE(BigInt(ip), 0);
  record.set(destinations, 10);
  record.set(sources, 12);
  for (const [slot, address] of stores.entries())
    record.writeBigUInt64LE(BigInt(address), 16 + 8 * slot);
  for (const [slot, address] of loads.entries())
    record.writeBigUInt64LE(BigInt(address), 32 + 8 * slot);
  return record;
}

/** A batch as rows of kind, address, size and instructions. */
export function rowsOf(batch) {
  return Array.from({ length: batch.length }, (_, i) => [
    Kind[batch.kinds[i]],
    (BigInt(batch.highs[i] >>> 0) << 32n) | BigInt(batch.lows[i] >>> 0),
    batch.sizes[i],
    batch.instructions[i],
  ]);
}

/** The rows of one pass of a program. */
export async function passOf(program) {
  const rows = [];
  for (let batch = await program.next(); batch; batch = await program.next())
    rows.push(...rowsOf(batch));
  return rows;
}
