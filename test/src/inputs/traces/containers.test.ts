import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import snappy from "snappyjs";
import { afterEach, describe, expect, it, vi } from "vitest";
import { Chunks } from "../../../../src/base/bytes/chunks.js";
import { InputError } from "../../../../src/base/errors.js";
import { decoders } from "../../../../src/inputs/traces/containers/decoders/catalogue.js";
import { crc32c } from "../../../../src/inputs/traces/containers/decoders/crc.js";
import { InputFile } from "../../../../src/inputs/traces/containers/input-file.js";
import { Layers } from "../../../../src/inputs/traces/containers/layers.js";
import { TRACES } from "../../../../src/inputs/traces/detect.js";
import { locate } from "../../../../src/inputs/traces/sources/location.js";
import { Trace } from "../../../../src/inputs/traces/trace.js";
import { sandbox } from "../../../support/cli.js";
import { times } from "../../../support/machine.js";
import { tool } from "../../../support/needs.js";
import { chunking, damage, entry, struct } from "../../../support/trace-files.js";
import { passOf, read } from "../../../support/traces.js";

const { write, path, folder } = sandbox();

const TEXT = times(
  90_000,
  (i) => `${i % 3} ${(Math.imul(i, 40503) & 0xfffff).toString(16)}\n`,
).join("");
const [A, B] = ["2 a0\n0 b0\n", "2 c0\n1 d0\n"];

const through = (context, program, args, input?) =>
  execFileSync(tool(context, program), args, { input, cwd: folder, maxBuffer: 2 ** 26 });

async function contentOf(name) {
  const file = new InputFile(locate(name), { sought: TRACES });
  try {
    const text = Buffer.concat(await (await file.open()).toStream().toArray()).toString();
    file.throwIfFaulty();
    return text;
  } finally {
    file.close();
  }
}

function framedSnappy(plain) {
  const frames = times(Math.ceil(plain.length / 65536), (i) => {
    const part = plain.subarray(65536 * i, 65536 * (i + 1));
    const crc = BigInt(crc32c(part));
    const masked = BigInt.asUintN(32, (crc >> 15n) + (crc << 17n) + 0xa282ead8n);
    const data = Buffer.concat([struct(4, [0, 4, masked]), snappy.compress(part)]);
    return Buffer.concat([struct(4, [1, 3, data.length]), data]);
  });
  return Buffer.concat([Buffer.from("\xff\x06\0\0sNaPpY", "latin1"), ...frames]);
}

const PACKERS = {
  gzip: (_, text) => gzipSync(text),
  xz: (context, text) => through(context, "xz", ["-0"], text),
  bzip2: (context, text) => through(context, "bzip2", ["-1"], text),
  zstd: (context, text) => through(context, "zstd", ["-1"], text),
  snappy: (_, text) => framedSnappy(Buffer.from(text)),
};

afterEach(() => vi.unstubAllEnvs());

describe.each([
  ["gzip", false],
  ["snappy", false],
  ...["xz", "bzip2", "zstd"].flatMap((name) => [
    [name, true],
    [name, false],
  ]),
])("%s, with the system's programs: %s", (name, hasPrograms) => {
  const packed = (context, ...texts) => {
    const bytes = Buffer.concat(texts.map((text) => PACKERS[name](context, text)));
    if (!hasPrograms) vi.stubEnv("PATH", "");
    return bytes;
  };

  it("gives its content, also from joined streams and to two readers at once", async (context) => {
    const file = write("misnamed.din", packed(context, TEXT.slice(0, 1001), TEXT.slice(1001)));
    const texts = await Promise.all([contentOf(file), contentOf(file)]);
    expect(texts.map((text) => text === TEXT)).toEqual([true, true]);
  });

  it("is refused when cut or damaged", async (context) => {
    const whole = packed(context, TEXT);
    const middle = whole.length >> 1;
    for (const [bytes, fault] of [
      [whole.subarray(0, middle), "ends early"],
      [whole.subarray(0, -3), "ends early"],
      [Buffer.from(whole).fill(0x55, middle, middle + 9), "is damaged"],
    ]) {
      await expect(contentOf(write("cut", bytes))).rejects.toThrow(`its ${name} data ${fault}`);
    }
  });
});

describe("our own decoders", () => {
  async function decode(id, bytes, lengths = [2 ** 16]) {
    const parts = [];
    await decoders[id](split(bytes, lengths), (part) => parts.push(Buffer.from(part)));
    return Buffer.concat(parts);
  }

  function* split(bytes, lengths) {
    for (let at = 0, i = 0; at < bytes.length; at += lengths[i++ % lengths.length]) {
      yield bytes.subarray(at, at + lengths[i % lengths.length]);
    }
  }

  const compressed = (context, plain, bits) => {
    tool(context, "compress");
    return execFileSync("compress", ["-c", "-f", "-b", `${bits}`], { input: plain });
  };

  it.for([10, 12, 16])("undo compress with codes of up to %i bits", async (bits, context) => {
    // Text of another kind makes compress clear its table.
    const text = TEXT + TEXT.toUpperCase().replace(/\d/g, (digit) => "qwertyuiop"[digit]);
    expect((await contentOf(write("z", compressed(context, text, bits)))) === text).toBe(true);
  });

  it.for(["compress", "snappy"])(
    "undo %s however it is split, and end at any damage",
    async (id, context) => {
      const plain = fc
        .array(fc.nat(3), { maxLength: 3000, size: "max" })
        .map((bytes) => Buffer.from(bytes));
      await fc.assert(
        fc.asyncProperty(plain, chunking, damage, async (bytes, lengths, spoil) => {
          const whole = id === "snappy" ? framedSnappy(bytes) : compressed(context, bytes, 10);
          expect((await decode(id, whole, lengths)).equals(bytes)).toBe(true);
          const damaged = Buffer.concat([whole.subarray(0, 3), spoil(whole.subarray(3))]);
          const outcome = await decode(id, damaged).catch((error) => error);
          expect([Buffer, Error]).toContain(outcome.constructor);
        }),
        { numRuns: 30 },
      );
    },
  );

  it("use the checksum of RFC 3720, which gives this for 32 zeros", () => {
    expect(crc32c(Buffer.alloc(32))).toBe(0x8a9136aa);
  });

  it("find bzip2 data that was cut right after its header", async () => {
    await expect(decode("bzip2", Buffer.from("BZh9"))).rejects.toThrow("unexpected end");
  });

  it("work where no temporary folder can be made", async (context) => {
    const file = write("a.xz", PACKERS.xz(context, A));
    vi.stubEnv("TMPDIR", "/no/such/folder");
    expect(await contentOf(file)).toBe(A);
  });
});

describe("an archive", () => {
  const LONG = `in/${"long-".repeat(30)}name`;
  write("README", "These are the traces of our paper.\n");
  write("._a.din", A);
  write("a.din", A);
  write("big.din", TEXT);
  write("in/b.gz", gzipSync(B));
  write(LONG, B);

  const zip = (context, ...args) => {
    tool(context, "zip");
    return execFileSync("zip", ["-q", ...args], { cwd: folder, maxBuffer: 2 ** 26 });
  };
  const zipFile = (context, flag, names) => {
    const name = `${flag}${names.length}${names[0]}.zip`.slice(1).replace(/\W/g, "_");
    zip(context, flag, `${name}.zip`, ...names);
    return readFileSync(path(`${name}.zip`));
  };
  const ARCHIVERS = {
    tar: (context, names) => through(context, "tar", ["-c", ...names]),
    "pax in gzip": (context, names) =>
      gzipSync(through(context, "tar", ["-c", "--format=pax", ...names])),
    "tar in xz": (context, names) => through(context, "tar", ["-cJ", ...names]),
    zip: (context, names) => zipFile(context, "-6", names),
    "zip, stored": (context, names) => zipFile(context, "-0", names),
    zip64: (context, names) => zipFile(context, "-fz", names),
    "zip from a pipe": (context, names) => zip(context, "-", ...names),
    "zip from a pipe, stored": (context, names) => zip(context, "-0", "-", ...names),
    "tar in zip": (context, names) => {
      write("inner.tar", through(context, "tar", ["-c", ...names]));
      return zip(context, "-", "inner.tar");
    },
  };

  it.for(Object.keys(ARCHIVERS))(
    "as %s gives its one trace, or lists several",
    async (kind, context) => {
      const make = (...names) => write("ar#1", ARCHIVERS[kind](context, names));
      expect((await contentOf(make("README", "._a.din", "big.din"))) === TEXT).toBe(true);

      const several = make("big.din", "README", "in/b.gz", LONG, "a.din");
      const within = kind === "tar in zip" ? "inner.tar/" : "";
      const names = ["big.din", "in/b.gz", LONG, "a.din"].map((name) => within + name);
      await expect(contentOf(several)).rejects.toThrow(
        `holds 4 traces: ${names.join(", ")}. Choose one as in ${several}#${names[0]}`,
      );
      const chosen = await Promise.all(
        names.slice(1).map((name) => contentOf(`${several}#./${name}`)),
      );
      expect(chosen).toEqual([B, B, A]);
      await expect(contentOf(`${several}#${within}c.din`)).rejects.toThrow(/no member.*a\.din/);
    },
  );

  it.for(["tar", "zip", "zip from a pipe", "zip from a pipe, stored"])(
    "as %s gives the same members however it is split, and a fault or members for any damage",
    async (kind, context) => {
      write("c.din", TEXT.slice(0, 900));
      const whole = ARCHIVERS[kind](context, ["c.din", "a.din"]).subarray(0, 3584);
      async function membersOf(bytes, lengths) {
        async function* chunks() {
          for (let at = 0, i = 0; at < bytes.length; at += lengths[i++ % lengths.length]) {
            const chunk = Buffer.from(bytes.subarray(at, at + lengths[i % lengths.length]));
            yield chunk;
            chunk.fill(0xff);
          }
        }
        const [layers, texts] = [new Layers({ path: "t" }, 2 ** 14), []];
        const outer = { name: "", containers: [], content: new Chunks(chunks()) };
        for await (const { name, content } of layers.leavesOf(
          outer,
          new AbortController().signal,
        )) {
          const text = Buffer.concat(await content.toStream().toArray()).toString();
          if (name !== "") texts.push(text);
        }
        return layers.fault ?? texts;
      }
      const texts = [TEXT.slice(0, 900), A];
      await fc.assert(
        fc.asyncProperty(chunking, damage, async (lengths, spoil) => {
          expect(await membersOf(whole, lengths)).toEqual(texts);
          const outcome = await membersOf(spoil(whole), lengths).catch((error) => {
            if (!(error instanceof InputError)) throw error;
          });
          // Tar has no checksum of its members' content.
          if (Array.isArray(outcome) && kind !== "tar")
            expect(texts).toEqual(expect.arrayContaining(outcome));
        }),
        { numRuns: 30 },
      );
    },
  );

  it("in gzip is refused for a checksum that comes long after the member", async (context) => {
    const bytes = gzipSync(ARCHIVERS.tar(context, ["a.din", "big.din"]));
    bytes[bytes.length - 6] ^= 1;
    await expect(contentOf(`${write("bad.tgz", bytes)}#a.din`)).rejects.toThrow(
      "gzip data is damaged",
    );
  });

  it("of DynamoRIO's chunks is one trace, if they are in order", async (context) => {
    write("chunk.0000", Buffer.concat([entry(25, 0, 5), entry(10, 2, 16)]));
    write("chunk.0001", Buffer.concat([entry(0, 4, 64), entry(26, 0, 0)]));
    const inOrder = await read(write("d", zip(context, "-", "chunk.0000", "chunk.0001")));
    expect(inOrder).toMatchObject({
      notes: [],
      rows: [
        ["Fetch", 16n, 2, 1],
        ["Load", 64n, 4, 0],
      ],
    });
    expect((await read(write("d", zip(context, "-", "chunk.0000")))).notes).toEqual(["no-footer"]);
    await expect(read(write("d", zip(context, "-", "chunk.0001", "chunk.0000")))).rejects.toThrow(
      "out of order",
    );
  });

  it("says what it cannot give", async (context) => {
    await expect(contentOf(write("e", zip(context, "-P", "word", "-", "a.din")))).rejects.toThrow(
      "encrypted",
    );
    await expect(contentOf(`${path("a.din")}#x`)).rejects.toThrow("has no members");
    const nested = times(7, () => 0).reduce((bytes) => gzipSync(bytes), A);
    await expect(contentOf(write("e", nested))).rejects.toThrow("layers");
  });
});

describe("a trace that restarts", () => {
  it.each([0, 1e6])("gives the same references again when %i of them may be kept", async (keep) => {
    const file = write("again.gz", gzipSync(TEXT.slice(0, 60_000)));
    const trace = await Trace.open({ path: file }, { keep });
    const first = await passOf(trace);
    expect(first.length).toBeGreaterThan(5000);
    expect([await passOf(trace), await passOf(trace)]).toEqual([first, first]);
  });
});
