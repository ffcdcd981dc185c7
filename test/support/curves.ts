import { run } from "../../src/index.js";

/** Runs curves, one entry for each core, and gives the result with all its epochs. */
export async function runCurves(cores, options = {}) {
  const epochs = [];
  const result = await run({
    cores: cores.map((curves) => ({ curves })),
    onEpoch: (epoch) => epochs.push(epoch),
    ...options,
  });
  return { result, epochs, samples: epochs.map(({ sample }) => sample) };
}

/** Ten misses in 1,000 instructions until so many ways, and none from there. */
export function cliff(ways: number, more = {}) {
  return { apki: 10, llc: [...Array(ways - 1).fill(10), 0], ...more };
}
