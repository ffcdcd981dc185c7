import { InputError } from "../../../../base/errors.js";
import { sharePlausible } from "../../parsing/fixed-records.js";
import type { TraceFormat } from "../../parsing/format.js";
import { InstructionRecordParser, isPlausible, type Layout } from "./parser.js";
import { apparentRecordBytes, hasCutAddresses } from "./suspicions.js";

/** Bytes 8 and 9 are two flags, 0 or 1. */
const BRANCH_FLAGS = { checked: 2, zeros: 0xfefe, hasBranchFlags: true };

const LAYOUTS = {
  champsim: {
    ...{ name: "ChampSim's standard", bytes: 64, stores: 4, loads: 8, loadsEnd: 16 },
    ...BRANCH_FLAGS,
    sources: (words, at) => words[at + 3],
    destinations: (words, at) => words[at + 2] >>> 16,
  },
  cloudsuite: {
    ...{ name: "ChampSim's cloudsuite", bytes: 96, stores: 6, loads: 14, loadsEnd: 22 },
    ...BRANCH_FLAGS,
    sources: (words, at) => (words[at + 3] >>> 16) | (words[at + 4] << 16),
    destinations: (words, at) => (words[at + 2] >>> 16) | (words[at + 3] << 16),
  },
  dpc2: {
    ...{ name: "DPC-2's", bytes: 48, stores: 4, loads: 6, loadsEnd: 12, checked: 3, zeros: ~0 },
    hasBranchFlags: false,
    sources: (words, at) => words[at + 2] >>> 8,
    destinations: (words, at) => words[at + 2] & 0xff,
  },
} satisfies Record<string, Layout>;

/** Says why a file whose records are of another size is not read. */
export function forkError(label: string, bytes: number): InputError {
  const [id] = Object.entries(LAYOUTS).find(([, layout]) => layout.bytes === bytes) ?? [];
  const known = Object.values(LAYOUTS).map((layout) => `${layout.name} have ${layout.bytes}`);
  const advice = id
    ? `Try --format ${id}`
    : `That is a fork's own layout, and is not read: ${known.join(", ")}. ` +
      "Trace the program again with ChampSim's own tracer, or with waykeeper record";
  return new InputError(`${label} seems to have ChampSim records of ${bytes} bytes. ${advice}`);
}

function formatOf(id: keyof typeof LAYOUTS): TraceFormat {
  const layout: Layout = LAYOUTS[id];
  const share = (head: Buffer): number =>
    sharePlausible(head, layout.bytes, (words, at) => isPlausible(layout, words, at));
  /** A fork keeps the file's name, and its length may divide by ours. Its records do not line up. */
  const otherSize = (head: Buffer): number | undefined => {
    const isSound = (share(head) * head.length) / layout.bytes > head.length / layout.bytes - 1;
    const bytes = apparentRecordBytes(head) ?? layout.bytes;
    // Two short records can pass for a long one.
    const isOther = isSound ? layout.bytes === 2 * bytes : layout.bytes !== bytes;
    return isOther ? bytes : undefined;
  };
  return {
    id,
    summary: `${layout.name} records of ${layout.bytes} bytes, with register dependences and branches`,
    labels: ["instruction"],
    fit: (head) => (share(head) < 0.5 || otherSize(head) ? 0 : share(head)),
    parser(label, head) {
      const bytes = otherSize(head);
      if (bytes) throw forkError(label, bytes);
      const advice = `${layout.name} records have ${layout.bytes} bytes`;
      const parser = new InstructionRecordParser(label, layout, advice);
      if (hasCutAddresses(head, layout)) parser.notes.add("cut-addresses");
      return parser;
    },
  };
}

export const champsim = formatOf("champsim");
export const cloudsuite = formatOf("cloudsuite");
export const dpc2 = formatOf("dpc2");
