// For each format, random files and the rows that they stand for, written from the formats' layouts.
import fc from "fast-check";
import { champsimRecord, OUTCOMES } from "./traces.js";

export const address = fc.oneof(
  fc.bigInt(1n, 2n ** 64n - 1n),
  fc.bigInt(1n, 2n ** 40n),
  fc.bigInt(1n, 2n ** 20n),
);
const size = fc.integer({ min: 1, max: 512 });
const gap = fc.oneof(fc.nat(9), fc.nat(2 ** 31));
const thread = fc.oneof(fc.nat(2), fc.nat(2 ** 32 - 1));

const hex = (value, width = 0) => value.toString(16).padStart(width, "0");
const dataKind = (isWrite) => (isWrite ? "Store" : "Load");
const letter = (isWrite) => (isWrite ? "W" : "R");
const pcRow = (pc) => ["Pc", pc, 1, 0];
const branchRow = (pc, name) => ["Branch", pc, OUTCOMES[name], 0];
const threadRow = (id) => ["Thread", BigInt(id), 1, 0];

/** Little-endian numbers, each as its offset, its bytes and its value. */
export function struct(length, ...fields) {
  const record = Buffer.alloc(length);
  for (const [offset, bytes, value] of fields) {
    record.write(
      hex(value, 2 * bytes)
        .match(/../g)
        .reverse()
        .join(""),
      offset,
      "hex",
    );
  }
  return record;
}

function varint(value) {
  const [low, rest] = [Number(BigInt(value) % 128n), BigInt(value) / 128n];
  return rest === 0n ? [low] : [low + 128, ...varint(rest)];
}

export function protobuf(fields) {
  const bytes = Object.entries(fields).flatMap(([number, value]) =>
    typeof value === "string"
      ? [number * 8 + 2, value.length, ...Buffer.from(value)]
      : [number * 8, ...varint(value)],
  );
  return Buffer.from([...varint(bytes.length), ...bytes]);
}

export const GEM5_HEADER = Buffer.concat([Buffer.from("gem5"), protobuf({ 1: "probe", 3: 1e12 })]);

export const entry = (type, bytes, value) => struct(12, [0, 2, type], [2, 2, bytes], [4, 8, value]);

function instructions(mostLoads, mostStores, bytesOf) {
  const slots = (most) => fc.array(fc.oneof(address, fc.constant(0n)), { maxLength: most });
  return fc
    .record({ ip: address, loads: slots(mostLoads), stores: slots(mostStores) })
    .map((each) => [
      bytesOf(each),
      [
        ["Fetch", each.ip, 1, 1],
        ...each.loads.filter(Boolean).map((at) => ["Load", at, 1, 0]),
        ...each.stores.filter(Boolean).map((at) => ["Store", at, 1, 0]),
      ],
    ]);
}

function laidOut(length, storesAt, loadsAt) {
  const from = (offset) => (at, slot) => [offset + 8 * slot, 8, at];
  return ({ ip, loads, stores }) =>
    struct(length, [0, 8, ip], ...stores.map(from(storesAt)), ...loads.map(from(loadsAt)));
}

const DR_BRANCHES = [
  [11, "jump"],
  [12, "indirect-jump"],
  [14, "call"],
  [15, "indirect-call"],
  [16, "return"],
  [48, "taken"],
  [49, "not-taken"],
];

const DIN_KINDS = ["Load", "Store", "Fetch", "Load"];
const dinRow = (label, at, bytes) => [DIN_KINDS[label], at, bytes, +(label === 2)];

/** By a format's id, or that and its form: the file's first records, and any further record. */
const FORMS = {
  champsim: [[], instructions(4, 2, champsimRecord)],
  cloudsuite: [[], instructions(4, 4, laidOut(96, 24, 56))],
  dpc2: [[], instructions(3, 1, laidOut(48, 16, 24))],
  din: [
    [["2 10\n", [["Fetch", 16n, 4, 1]]]],
    fc.tuple(fc.nat(3), address, size, fc.nat(3)).map(([label, at, bytes, style]) => {
      const classic = [`${hex(at)}`, `0x${hex(at, 20).toUpperCase()}\r`, `${hex(at, 8)} 8fa40000`];
      return style === 3
        ? [`${"rWim"[label]}\t${hex(at)} ${hex(bytes)} note\n`, [dinRow(label, at, bytes)]]
        : [`${label} ${classic[style]}\n`, [dinRow(label, at & ~3n, 4)]];
    }),
  ],
  "din-binary": [
    [[struct(8, [0, 4, 16], [4, 2, 4], [6, 1, 2]), [["Fetch", 16n, 4, 1]]]],
    fc
      .tuple(fc.nat(5), fc.bigInt(0n, 2n ** 32n - 1n), size)
      .map(([label, at, bytes]) => [
        struct(8, [0, 4, at], [4, 2, bytes], [6, 1, label]),
        label < 4 ? [dinRow(label, at, bytes)] : [],
      ]),
  ],
  // A block of some instructions, a load of a double word, and one more instruction.
  pixie: [
    [],
    fc.tuple(fc.nat(2 ** 24 - 1), fc.nat(15), fc.nat(2 ** 21 - 1)).map(([word, count, at]) => {
      const fetch = (i) => ["Fetch", BigInt(4 * (word + i)), 4, 1];
      return [
        Buffer.from(`${hex(count)}c${hex(word, 6)}11${hex(8 * at, 6)}`, "hex"),
        [
          ...Array.from({ length: count + 1 }, (_, i) => fetch(i)),
          ["Load", BigInt(8 * at), 8, 0],
          fetch(count + 1),
        ],
      ];
    }),
  ],
  lackey: [
    [["==12== Lackey\nSB 10\nI  10,2\n", [["Fetch", 16n, 2, 1]]]],
    fc.tuple(fc.constantFrom("I ", " L", " S", " M"), address, size).map(([tag, at, bytes]) => {
      const kinds = { I: ["Fetch"], L: ["Load"], S: ["Store"], M: ["Load", "Store"] }[tag.trim()];
      return [
        `${tag} ${hex(at, 8)},${bytes}\n`,
        kinds.map((kind) => [kind, at, bytes, +(kind === "Fetch")]),
      ];
    }),
  ],
  "pinatrace short": [
    [["0x10: R (nil)\n", [pcRow(16n), ["Load", 0n, 1, 1]]]],
    fc
      .tuple(address, fc.boolean(), address, fc.constantFrom("0x", ""), fc.option(thread))
      .map(([pc, isWrite, at, prefix, id]) => [
        `${prefix}${hex(pc)}: ${letter(isWrite)} ${prefix}${hex(at)}${id === null ? "" : `; TID: ${id}`}\n`,
        [...(id === null ? [] : [threadRow(id)]), pcRow(pc), [dataKind(isWrite), at, 1, 1]],
      ]),
  ],
  "pinatrace long": [
    [["#\n# Memory\n#\n0x10: W  0x20  8   0x0\n", [pcRow(16n), ["Store", 32n, 8, 1]]]],
    fc
      .tuple(address, fc.boolean(), address, size, fc.boolean())
      .map(([pc, isWrite, at, bytes, hasValue]) => [
        `0x${hex(pc)}: ${letter(isWrite)} ${`0x${hex(at)}`.padStart(18)} ${bytes} ${hasValue ? "0xfe" : ""}\n`,
        hasValue ? [pcRow(pc), [dataKind(isWrite), at, bytes, 1]] : [],
      ]),
  ],
  "pinatrace bare": [
    [],
    fc
      .tuple(fc.boolean(), address)
      .map(([isWrite, at]) => [`${letter(isWrite)} ${at}\n`, [[dataKind(isWrite), at, 1, 1]]]),
  ],
  ramulator: [
    [],
    fc
      .tuple(gap, address, fc.option(address))
      .map(([others, read, dirty]) => [
        `${others} ${read}${dirty ? ` ${dirty}` : ""}\n`,
        [["Load", read, 1, others + 1], ...(dirty ? [["WriteBack", dirty, 1, 0]] : [])],
      ]),
  ],
  "ramulator-unfiltered": [
    [["7 8 W\n", [["Store", 8n, 1, 8]]]],
    fc
      .tuple(gap, address, fc.constantFrom("", " R", " W"))
      .map(([others, at, tail]) => [
        `${others} ${at}${tail}\n`,
        [[dataKind(tail === " W"), at, 1, others + 1]],
      ]),
  ],
  "ramulator-memory": [
    [],
    fc
      .tuple(address, fc.constantFrom("", " R", " W"))
      .map(([at, tail]) => [`0x${hex(at)}${tail}\n`, [[dataKind(tail === " W"), at, 1, 1]]]),
  ],
  ramulator2: [
    [],
    fc
      .tuple(fc.boolean(), address, fc.boolean())
      .map(([isWrite, at, isHex]) => [
        `${isWrite ? "ST" : "LD"} ${isHex ? `0x${hex(at)}` : at}\n`,
        [[dataKind(isWrite), at, 1, 1]],
      ]),
  ],
  "columns:kind,address": [
    [
      ["op,address\n", []],
      ["w,0xa\n", [["Store", 10n, 1, 1]]],
    ],
    fc
      .tuple(fc.boolean(), address)
      .map(([isWrite, at]) => [
        `${letter(isWrite)},0x${hex(at)}\n`,
        [[dataKind(isWrite), at, 1, 1]],
      ]),
  ],
  "columns:kind,address,gap": [
    [],
    fc
      .tuple(fc.boolean(), address, gap)
      .map(([isWrite, at, others]) => [
        `${isWrite ? "s" : "l"} 0x${hex(at)} ${others}\n`,
        [[dataKind(isWrite), at, 1, others + 1]],
      ]),
  ],
  "columns:#,kind,address,gap": [
    [],
    fc
      .tuple(fc.boolean(), address, gap)
      .map(([isWrite, at, others]) => [
        `# ${+isWrite} ${hex(at)} ${others}\n`,
        [[dataKind(isWrite), at, 1, others + 1]],
      ]),
  ],
  "columns:thread,kind,address": [
    [["0 r a\n", [threadRow(0), ["Load", 10n, 1, 1]]]],
    fc
      .tuple(fc.nat(1), fc.boolean(), address)
      .map(([id, isWrite, at]) => [
        `${id} ${letter(isWrite)} ${hex(at)}\n`,
        [threadRow(id), [dataKind(isWrite), at, 1, 1]],
      ]),
  ],
  usimm: [
    [],
    fc
      .tuple(gap, address, fc.option(address), fc.constantFrom("", " 3"))
      .map(([others, at, pc, domain]) => [
        `${others} ${letter(!pc)} 0x${hex(at)}${pc ? ` 0x${hex(pc)}` : ""}${domain}\n`,
        [pcRow(pc ?? 0n), [dataKind(!pc), at, 1, others + 1]],
      ]),
  ],
  "gem5-packets": [
    [
      [GEM5_HEADER, []],
      [protobuf({ 1: 5, 2: 1, 3: 64, 4: 8, 7: 16 }), [pcRow(16n), ["Load", 64n, 8, 1]]],
    ],
    fc
      .tuple(fc.constantFrom(1, 4, 7, 10, 25), address, size, thread, address)
      .map(([command, at, bytes, id, pc]) => {
        const kind = { 1: "Load", 4: "Store", 7: "WriteBack", 25: "Load" }[command];
        return [
          protobuf({ 1: 2 ** 40, 2: command, 3: at, 4: bytes, 5: 9, 6: id, 7: pc, 9: "more" }),
          kind ? [threadRow(id), pcRow(pc), [kind, at, bytes, +(command !== 7)]] : [],
        ];
      }),
  ],
  "gem5-packets-text": [
    [["r,64,8,0,5,16\n", [pcRow(16n), ["Load", 64n, 8, 1]]]],
    fc
      .tuple(thread, fc.constantFrom("r", "w", "u"), address, size, fc.option(address))
      .map(([id, command, at, bytes, pc]) => [
        `${id},${command},${at},${bytes},512,9000${pc ? `,${pc}` : ""}\n`,
        command === "u"
          ? []
          : [threadRow(id), pcRow(pc ?? 0n), [dataKind(command === "w"), at, bytes, 1]],
      ]),
  ],
  drmemtrace: [
    [
      [entry(25, 0, 5), []],
      [entry(10, 2, 16), [["Fetch", 16n, 2, 1]]],
    ],
    fc.oneof(
      fc
        .tuple(fc.nat(1), size, address)
        .map(([type, bytes, at]) => [entry(type, bytes, at), [[dataKind(type), at, bytes, 0]]]),
      fc
        .tuple(fc.constantFrom(10, 31), size, address)
        .map(([type, bytes, at]) => [entry(type, bytes, at), [["Fetch", at, bytes, 1]]]),
      fc
        .tuple(fc.constantFrom(...DR_BRANCHES), size, address, fc.array(address, { maxLength: 2 }))
        .map(([[type, name], bytes, at, loads]) => [
          Buffer.concat([
            entry(type, bytes, at),
            ...loads.map((each) => entry(0, 8, each)),
            entry(10, 1, 5),
          ]),
          [
            ["Fetch", at, bytes, 1],
            ...loads.map((each) => ["Load", each, 8, 0]),
            branchRow(at, name),
            ["Fetch", 5n, 1, 1],
          ],
        ]),
      fc
        .tuple(fc.constantFrom(2, 9, 20, 24, 26, 29, 40, 47, 60), address)
        .map(([type, at]) => [entry(type, 3, at), []]),
      thread.map((id) => [entry(22, 4, id), [threadRow(id)]]),
    ),
  ],
  "drmemtrace-view": [
    [
      ["Output format:\n<--record#-> <--instr#->: <---tid---> <record details>\n------\n", []],
      [
        "  1  1:  7 ifetch  2 byte(s) @ 0x10 0f 05  syscall\n",
        [threadRow(7), ["Fetch", 16n, 2, 1]],
      ],
    ],
    fc.oneof(
      fc
        .tuple(
          fc.constantFrom("W0.T", "T", ""),
          thread,
          fc.constantFrom("ifetch", "read", "write", "non-fetched", "pref-r-L1-NT"),
          size,
          address,
        )
        .map(([prefix, id, word, bytes, at]) => {
          const kind = { ifetch: "Fetch", read: "Load", write: "Store" }[word];
          return [
            `  9  2: ${prefix}${id} ${word.padEnd(12)}${bytes} byte(s) @ 0x${hex(at, 16)} by PC 0x10\n`,
            kind ? [threadRow(id), [kind, at, bytes, +(kind === "Fetch")]] : [],
          ];
        }),
      fc
        .constantFrom("  3  1: W0.T7 <marker: timestamp 1>\n", "------\n", "     00 00 00\n")
        .map((text) => [text, []]),
    ),
  ],
  "trace-csv": [
    [["address,note,kind,size,pc,instructions,thread\n", []]],
    fc
      .tuple(
        fc.constantFrom("load", "W", '"modify"'),
        address,
        size,
        address,
        gap,
        thread,
        fc.boolean(),
      )
      .map(([word, at, bytes, pc, count, id, isHex]) => [
        `${isHex ? `0x${hex(at)}` : at},"a, ""b""",${word}, ${bytes} ,${pc},${count},${id}\n`,
        [
          threadRow(id),
          pcRow(pc),
          [dataKind(word === "W"), at, bytes, count],
          ...(word === '"modify"' ? [["Store", at, bytes, 0]] : []),
        ],
      ]),
  ],
  "trace-csv with branches": [
    [["note,branch,kind,address\n", []]],
    fc
      .tuple(
        address,
        fc.constantFrom("", ...Object.keys(OUTCOMES)),
        fc.array(address, { maxLength: 2 }),
      )
      .map(([pc, name, loads]) => [
        `"a, b",${name},fetch,${pc}\n${loads.map((at) => `,,load,${at}\n`).join("")}`,
        [
          ["Fetch", pc, 1, 1],
          ...loads.map((at) => ["Load", at, 1, 0]),
          ...(name ? [branchRow(pc, name)] : []),
        ],
      ]),
  ],
};

/** A thread is stated only where it changes. */
function withoutRepeatedThreads(rows) {
  let present: bigint | undefined;
  return rows.filter(([kind, id]) => {
    const isRepeated = kind === "Thread" && id === present;
    if (kind === "Thread") present = id;
    return !isRepeated;
  });
}

export const traceFiles = Object.entries(FORMS).map(([form, [first, record]]) => ({
  form,
  id: form.split(" ")[0],
  file: fc.array(record, { minLength: 1, maxLength: 30, size: "max" }).map((rest) => {
    const all = [...first, ...rest];
    return {
      isText: typeof all[0][0] === "string",
      bytes: Buffer.concat(all.map(([bytes]) => Buffer.from(bytes))),
      rows: withoutRepeatedThreads(all.flatMap(([, rows]) => rows)),
    };
  }),
}));

export const chunking = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 1, maxLength: 5 });

/** A function that cuts the end off some bytes, or changes a few, or both. */
export const damage = fc
  .tuple(
    fc.oneof(fc.nat(9), fc.nat(500)),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }),
  )
  .map(([cut, changes]) => (bytes) => {
    const damaged = Buffer.from(bytes.subarray(0, Math.max(0, bytes.length - cut)));
    for (const [at, byte] of changes) if (damaged.length > 0) damaged[at % damaged.length] = byte;
    return damaged;
  });
