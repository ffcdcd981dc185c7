// ChampSim's records tell what an instruction is by the registers that it reads and writes.
import { Branch } from "../../../../../hw/programs/references.js";

/** What a list of registers has, a bit each. */
export enum Uses {
  StackPointer = 1,
  Flags = 2,
  Pc = 4,
  Other = 8,
}

/** As Pin numbers them. */
export const [STACK_POINTER, FLAGS, PC] = [6, 25, 26];

/** By register. 0 is none. */
const USES = new Uint8Array(256).fill(Uses.Other, 1);
USES[STACK_POINTER] = Uses.StackPointer;
USES[FLAGS] = Uses.Flags;
USES[PC] = Uses.Pc;

/** Of up to four registers, a byte each. */
export function usesOf(list: number): number {
  return (
    USES[list & 0xff] | USES[(list >>> 8) & 0xff] | USES[(list >>> 16) & 0xff] | USES[list >>> 24]
  );
}

/** Of an instruction that writes the PC. One that fits no type is taken as conditional. */
export function branchTypeOf(reads: number, writes: number): Branch {
  if ((reads & Uses.StackPointer) === 0) {
    if ((reads & ~Uses.Pc) === 0) return Branch.Jump;
    return reads === Uses.Other ? Branch.IndirectJump : Branch.Conditional;
  }
  if ((writes & Uses.StackPointer) === 0) return Branch.Conditional;
  if ((reads & Uses.Pc) === 0) return Branch.Return;
  if ((reads & Uses.Flags) !== 0) return Branch.Conditional;
  return (reads & Uses.Other) === 0 ? Branch.Call : Branch.IndirectCall;
}

/**
 * Leaves out the results that no real core waits for. Branches are predicted, and the decoder moves the
 * stack pointer for a push, a pop, a call, a return or a constant.
 */
export function dataResults(destinations: number, sources: number, movesStack: boolean): number {
  const isStackFree = movesStack || (usesOf(sources) & Uses.Other) === 0;
  const free = isStackFree ? Uses.Pc | Uses.StackPointer : Uses.Pc;
  let results = 0;
  for (let rest = destinations; rest !== 0; rest >>>= 8) {
    if ((USES[rest & 0xff] & ~free) !== 0) results = (results << 8) | (rest & 0xff);
  }
  return results;
}
