import { Branch } from "../../../../../hw/programs/references.js";
import { NO_BRANCH, NOT_TAKEN, OUTCOME_NAMES, TAKEN } from "../../parsing/outcomes.js";
import { hashWith } from "../../text/label-hash.js";
import { Char, isBlank } from "../../text/scanner.js";

/** Besides each outcome's name. Case, and any `-`, `_` or space within a word, make no difference. */
const SPELLINGS: readonly (readonly [number, string])[] = [
  [TAKEN, "1 1.0 t true y yes"],
  [NOT_TAKEN, "0 0.0 n nt f false no untaken fall-through"],
  [Branch.Jump, "jmp direct-jump unconditional"],
  [Branch.Call, "direct-call"],
  [Branch.Return, "ret"],
  [Branch.IndirectJump, "indirect"],
  [NO_BRANCH, " - none na n/a nan null"],
];

const UNDERSCORE = "_".charCodeAt(0);

/** The hash of a cell's label, without quotes, joiners, blanks or a comment. */
function cellHash(bytes: Buffer, from = 0, to = bytes.length): number {
  let hash = 0;
  for (let at = from; at < to && bytes[at] !== Char.Hash; at++) {
    const byte = bytes[at];
    const isJoiner = hash !== 0 && (byte === Char.Minus || byte === UNDERSCORE);
    if (isJoiner || isBlank(byte) || byte === Char.Quote) continue;
    hash = hashWith(hash, byte);
  }
  return hash;
}

const OUTCOMES = new Map(
  [...OUTCOME_NAMES, ...SPELLINGS].flatMap(([outcome, words]) =>
    words.split(" ").map((word) => [cellHash(Buffer.from(word)), outcome]),
  ),
);

/** Undefined for a cell that holds something else. */
export function outcomeIn(bytes: Buffer, from?: number, to?: number): number | undefined {
  return OUTCOMES.get(cellHash(bytes, from, to));
}

/**
 * Unknown columns are skipped, so a table may have a `branch` column with a meaning of its own, and must
 * still open. Only a column that names outcomes is surely ours, and has its faults refused.
 */
export enum BranchColumn {
  Foreign,
  Likely,
  Certain,
}

/** Judges the column by its cells at the start of the table. */
export function judgeColumn(cells: readonly string[]): BranchColumn {
  const distinct = [...new Set(cells)];
  const outcomes = distinct.map((cell) => outcomeIn(Buffer.from(cell)));
  if (outcomes.includes(undefined)) return BranchColumn.Foreign;
  const hasWord = distinct.some((cell, i) => outcomes[i] !== NO_BRANCH && /^[a-z]/i.test(cell));
  return hasWord ? BranchColumn.Certain : BranchColumn.Likely;
}
