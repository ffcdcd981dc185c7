import type { Traits } from "../../parsing/format.js";

/** Bits of the marker that says how a trace was made. The first is the old flag for both others. */
const FILTERED = 0x1;
const INSTRUCTIONS_FILTERED = 0x80;
const DATA_FILTERED = 0x100;

export function traitsOf(fileType: number, hasFetches: boolean): Partial<Traits> {
  return {
    filtered: (fileType & (FILTERED | DATA_FILTERED)) !== 0,
    instructions: hasFetches,
    programCounters: true,
    sizes: true,
    branches: hasFetches && !lacksHitFetches(fileType),
  };
}

export function lacksHitFetches(fileType: number): boolean {
  return (fileType & (FILTERED | INSTRUCTIONS_FILTERED)) !== 0;
}
