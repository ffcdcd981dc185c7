// The view tool ends a fetch's line with the instruction's bytes and their disassembly. Where it cannot
// disassemble, it gives the type in words, such as "non-branch" or "taken conditional jump".
import { Branch } from "../../../../../hw/programs/references.js";
import { UNDECIDED } from "../../parsing/held-branch.js";
import { NO_BRANCH, NOT_TAKEN, TAKEN } from "../../parsing/outcomes.js";
import { Char, type Scanner, wordCode } from "../../text/scanner.js";

const X86_CONDITIONS =
  "o no b nb z nz be nbe s ns p np l nl le nle e ne a ae g ge c nc cxz ecxz rcxz";

/** By a line's first word: the tool's own, then x86's and AArch64's. */
const FIRST_WORDS: readonly (readonly [number, string])[] = [
  [TAKEN, "taken"],
  [NOT_TAKEN, "untaken"],
  [
    UNDECIDED,
    `conditional ${X86_CONDITIONS.replace(/\w+/g, "j$&")} loop loope loopne cbz cbnz tbz tbnz`,
  ],
  [Branch.Jump, "jump jmp jmpq b"],
  [Branch.Call, "call callq bl"],
  [Branch.IndirectJump, "indirect br braa brab braaz brabz"],
  [Branch.IndirectCall, "blr blraa blrab blraaz blrabz"],
  [Branch.Return, "return ret retq iret retaa retab"],
];

const OUTCOMES = new Map(
  FIRST_WORDS.flatMap(([outcome, words]) =>
    words.split(" ").map((word) => [wordCode(word), outcome]),
  ),
);
const PREFIXES = new Set("bnd notrack rep repne repz repnz data addr".split(" ").map(wordCode));
const [CALL, TAKEN_WORD, UNTAKEN_WORD] = ["call", "taken", "untaken"].map(wordCode);
const [DOLLAR, PARENTHESIS] = Buffer.from("$(");

/** Reads on from a fetch's address. */
export function outcomeIn(text: Scanner): number {
  skipEncoding(text);
  const outcome = OUTCOMES.get(mnemonic(text)) ?? NO_BRANCH;
  // AArch64 writes a condition as in b.ne.
  if (outcome === UNDECIDED || (outcome === Branch.Jump && text.accept(Char.Dot))) {
    return statedDirection(text);
  }
  text.skipBlanks();
  if (outcome === Branch.IndirectJump) return text.word() === CALL ? Branch.IndirectCall : outcome;
  if ((outcome !== Branch.Jump && outcome !== Branch.Call) || isDirect(text)) return outcome;
  return outcome === Branch.Jump ? Branch.IndirectJump : Branch.IndirectCall;
}

/** Bytes have an even number of digits, which tells them from a mnemonic such as b. */
function skipEncoding(text: Scanner): void {
  for (;;) {
    text.skipBlanks();
    const start = text.at;
    if (text.hex() && text.atFieldEnd() && (text.at - start) % 2 === 0) continue;
    text.at = start;
    return;
  }
}

function mnemonic(text: Scanner): number {
  let word = text.word();
  while (PREFIXES.has(word)) {
    text.decimal();
    text.skipBlanks();
    word = text.word();
  }
  return word;
}

/** Its operand is a plain address, or is not shown. */
function isDirect(text: Scanner): boolean {
  return text.atLineEnd() || text.accept(DOLLAR) || (text.hex() && text.atFieldEnd());
}

/** Newer traces have "(taken)" or "(untaken)". */
function statedDirection(text: Scanner): number {
  const word = text.skipPast(PARENTHESIS) && text.word();
  return word === TAKEN_WORD ? TAKEN : word === UNTAKEN_WORD ? NOT_TAKEN : UNDECIDED;
}
