// What our Valgrind tool says of a program's code. `tool.c` has the same enums.
import { Branch } from "../../../../hw/programs/references.js";
import type { Stretch } from "../packed/encoder.js";

export enum Item {
  Instruction,
  Load,
  Store,
  End,
}

/** An item is so many 32-bit numbers. */
export enum Field {
  /** Its type, and above that a size or a branch's type. */
  Shape,
  Registers,
  Low,
  High,
  Count,
}

/** The 32-bit numbers of one word. */
export const WORD = 2;

/** Code that runs from its start to its end. Each run of it brings a word for each access, and one for a conditional branch. */
export class Piece {
  readonly items: Int32Array;
  readonly instructions: number = 0;
  readonly accesses: number = 0;
  /** 1 if it ends with a conditional branch, and otherwise 0. */
  readonly outcomes: number = 0;
  /** Valgrind also cuts within an instruction, where that can fault or repeat. */
  readonly startsInstruction: boolean;
  readonly isWhole: boolean;
  /** How it was last packed, with its branch not taken and taken. */
  readonly packed: (Stretch | undefined)[] = [undefined, undefined];

  constructor(definition: Int32Array) {
    this.items = definition.slice();
    let type = Item.End;
    for (let at = 0; at < definition.length; at += Field.Count) {
      type = definition[at] & 0xff;
      if (type === Item.Instruction) this.instructions++;
      else if (type !== Item.End) this.accesses++;
      else if (definition[at] >>> 8 === Branch.Conditional) this.outcomes = 1;
    }
    this.startsInstruction = (definition[0] & 0xff) === Item.Instruction;
    this.isWhole = this.startsInstruction && type === Item.End;
  }
}
