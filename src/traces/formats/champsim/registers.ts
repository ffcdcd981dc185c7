// ChampSim's records tell what an instruction is by the registers that it reads and writes.
import { Branch } from "../../../../hw/core/references.js";

export enum Register {
  StackPointer = 6,
  Flags = 25,
  InstructionPointer = 26,
}

/** Whether a register is among up to four, a byte each. */
export function lists(registers: number, register: Register): boolean {
  const differences = registers ^ (register * 0x01010101);
  // Only a byte of 0 borrows into a top bit that it did not have.
  return ((differences - 0x01010101) & ~differences & 0x80808080) !== 0;
}

function listsOther(registers: number): boolean {
  for (let rest = registers; rest !== 0; rest >>>= 8) {
    const register = rest & 0xff;
    if (register !== 0 && Register[register] === undefined) return true;
  }
  return false;
}

/** Of an instruction that writes the instruction pointer. One that fits no type is taken as conditional. */
export function branchTypeOf(sources: number, destinations: number): Branch {
  if (lists(sources, Register.Flags) && !lists(sources, Register.StackPointer)) {
    return Branch.Conditional;
  }
  const readsPc = lists(sources, Register.InstructionPointer);
  if (!lists(sources, Register.StackPointer)) {
    if (!listsOther(sources)) return Branch.Jump;
    return readsPc ? Branch.Conditional : Branch.IndirectJump;
  }
  if (!lists(destinations, Register.StackPointer)) return Branch.Conditional;
  if (!readsPc) return Branch.Return;
  return listsOther(sources) ? Branch.IndirectCall : Branch.Call;
}

/**
 * Leaves out the results that no real core waits for. Branches are predicted, and the decoder moves the
 * stack pointer for a push, a pop, a call, a return or a constant.
 */
export function dataResults(destinations: number, sources: number, movesStack: boolean): number {
  let results = 0;
  for (let rest = destinations; rest !== 0; rest >>>= 8) {
    const register = rest & 0xff;
    const isFree =
      register === Register.InstructionPointer ||
      (register === Register.StackPointer && (movesStack || !listsOther(sources)));
    if (register !== 0 && !isFree) results = (results << 8) | register;
  }
  return results;
}
