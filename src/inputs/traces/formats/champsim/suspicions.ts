// What the start of a trace shows of the tracer that wrote it.
import { wholeRecords } from "../../parsing/fixed-records.js";
import type { Layout } from "./parser.js";

const LARGEST_RECORD = 1024;
const LEAST_RECORDS = 8;
const LONGEST_INSTRUCTION = 15;

/** The stride at which a file reads as the addresses of instructions that follow each other. */
export function apparentRecordBytes(head: Buffer): number | undefined {
  const words = wholeRecords(head, 4);
  let [best, bestShare]: [number | undefined, number] = [undefined, 0.4];
  for (let step = 4; step <= LARGEST_RECORD / 4; step++) {
    let [pairs, following] = [0, 0];
    for (let at = step; at + 1 < words.length; at += step, pairs++) {
      const distance = (words[at] - words[at - step]) | 0;
      const isNear = distance > 0 && distance <= LONGEST_INSTRUCTION;
      if (isNear && words[at + 1] === words[at + 1 - step]) following++;
    }
    // Twice the stride fits nearly as well where instructions are short.
    if (pairs >= LEAST_RECORDS && following / pairs > bestShare * 1.1) {
      [best, bestShare] = [4 * step, following / pairs];
    }
  }
  return best;
}

/** Code above 4 GiB has its stack there too, so data that is all below has lost its upper half. */
export function hasCutAddresses(head: Buffer, { bytes, stores, loadsEnd }: Layout): boolean {
  const words = wholeRecords(head, bytes);
  let [hasHighCode, hasData] = [false, false];
  for (let at = 0; at < words.length; at += bytes / 4) {
    hasHighCode ||= words[at + 1] !== 0;
    for (let slot = at + stores; slot < at + loadsEnd; slot += 2) {
      if (words[slot + 1] !== 0) return false;
      hasData ||= words[slot] !== 0;
    }
  }
  return hasHighCode && hasData;
}
