// The counts are those that were published with each file, or counted apart from waykeeper.
import { statSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { sandbox } from "../support/cli.js";
import { data } from "../support/needs.js";
import { read } from "../support/traces.js";

const { waykeeper, path } = sandbox();

const output = (...args) => JSON.parse(waykeeper([...args, "--json"]).stdout);

const lines = (count) => ({ footprint: { lines: count } });
const counts = (format, instructions, loads, stores, more = {}) => ({
  format,
  instructions,
  loads,
  stores,
  ...more,
});

const spec92 = ([name, records, fetches, loads, stores, distinct]) => [
  `dinero/${name}`,
  counts("din", fetches, loads, stores, { records, ...lines(distinct) }),
];
const ramulator = ([name, records, instructions, writebacks, distinct, unaligned = 0]) => [
  `ramulator/${name}.gz`,
  counts("ramulator", instructions, records, 0, {
    records,
    writebacks,
    ...lines(distinct),
    unaligned: { loads: unaligned },
  }),
];
const MM = { records: 265_775, types: { 0: 70_370, 1: 6426, 2: 188_971, 3: 8 } };

const FILES = [
  [
    "champsim/backward.trace.xz",
    counts("champsim", 1e6, 301_923, 119_360, { ...lines(2298), addressBits: 32 }),
  ],
  [
    "dpc2/libquantum_trace2.dpc.gz",
    counts("dpc2", 3.1e6, 105_240, 105_246, { ...lines(3086), addressBits: 47 }),
  ],
  [
    "dinero/mm.32",
    counts("pixie", 188_971, 70_378, 6426, { records: 98_165, types: { SYSCALL: 8 } }),
  ],
  ["dinero/mm.32.din.xz", counts("din", 188_971, 70_378, 6426, MM)],
  ["dinero/mm.32.xdin.xz", counts("din", 188_971, 70_378, 6426, MM)],
  ...[
    ["008.espresso.din.Z", 1e6, 809_368, 130_497, 60_135, 523],
    ["015.doduc.din.Z", 1e6, 755_193, 152_261, 92_546, 1541],
    ["023.eqntott.din.Z", 1e6, 769_759, 150_892, 79_349, 1378],
    ["026.compress.din.Z", 1e6, 721_216, 127_644, 151_140, 5429],
    ["034.mdljdp2.din.Z", 1e6, 768_543, 168_091, 63_366, 812],
    ["039.wave5.din.Z", 1e6, 827_600, 123_995, 48_405, 339],
    ["048.ora.din.Z", 1_000_002, 799_771, 141_109, 59_122, 220],
    ["085.gcc.din.Z", 1e6, 779_515, 139_816, 80_669, 1600],
    ["089.su2cor.din.Z", 1e6, 737_181, 146_120, 116_699, 2483],
    ["090.hydro2d.din.Z", 1e6, 748_688, 166_637, 84_675, 4769],
    ["093.nasa7.din.Z", 1e6, 802_971, 117_716, 79_313, 2683],
    ["cc1.din", 9141, 6741, 1571, 829, 193],
  ].map(spec92),
  [
    "drmemtrace/drmemtrace.threadsig.2765543.2117.trace.zip",
    counts("drmemtrace", 790_361, 760_106, 870_089, { records: 3_072_069, types: { 29: 629_999 } }),
  ],
  ["drmemtrace/drmemtrace.small.x64.trace", counts("drmemtrace", 173, 42, 14, { records: 251 })],
  [
    "drmemtrace/threadsig.view.txt",
    counts("drmemtrace-view", 26, 5, 9, { threads: [{ id: 2765543 }, { id: 2765542 }] }),
  ],
  [
    "gem5-packet/tgen-simple-mem.trc",
    counts("gem5-packets", 2, 1, 1, {
      first: [
        { address: "0x1234567", size: 64 },
        { address: "0xbeef", size: 64 },
      ],
    }),
  ],
  ["gem5-packet/tgen-simple-dram.trc", counts("gem5-packets-text", 6, 6, 0)],
  ["lackey/yi.trace", counts("lackey", 7, 6, 3, { types: { L: 4, S: 1, M: 2 } })],
  [
    "lackey/trans.trace",
    counts("lackey", 378, 176, 62, { types: { I: 378, L: 156, S: 42, M: 20 } }),
  ],
  ["lackey/long.trace.xz", { records: 267_988, types: { L: 230_025, S: 18_987, M: 18_976 } }],
  ["pinatrace/pinatrace.out.xz", counts("pinatrace", 40_508, 26_312, 14_196)],
  ["pinatrace/pinatrace-no-pc.out.xz", counts("pinatrace", 182_026, 115_706, 66_320)],
  ["usimm/test_set", counts("usimm", 36_323, 1000, 0, { unaligned: { loads: 834 } })],
  [
    "usimm/fluidshort",
    counts("usimm", 441_230, 6676, 3086, { records: 9762, unaligned: { loads: 0, stores: 0 } }),
  ],
  ...[
    ["403.gcc", 45_675, 203_728_525, 4349, 43_198],
    ["435.gromacs", 218_625, 200_071_768, 63_260, 99_429],
    ["444.namd", 21_403, 200_015_908, 2861, 17_509],
    ["447.dealII", 23_059, 199_748_996, 7992, 19_286],
    ["456.hmmer", 565_407, 199_984_232, 540_737, 33_007],
    ["458.sjeng", 71_977, 201_109_763, 50_246, 67_920],
    ["464.h264ref", 252_571, 202_454_812, 122_735, 27_160],
    ["h264-decode.tar", 380_441, 2_901_168, 374_276, 130_002, 1789],
    ["netperf_tcprr_v4.tar", 33_717, 311_918_734, 14_220, 21_367, 14_465],
    ["netperf_tcpstream_v4.tar", 1_741_923, 363_656_282, 1_335_766, 37_550, 267_513],
    ["grep-reduce0.tar", 565_190, 87_211_699, 275_135, 184_488, 442_765],
    ["sort-map0.tar", 215_163, 412_536_230, 60_620, 65_861, 184_094],
  ].map(ramulator),
];

describe("a public trace", () => {
  it.for(FILES)("%s has its known counts", ([name, expected], context) => {
    const inspection = output("inspect", data(context, name));
    const types = Object.fromEntries(
      inspection.recordTypes.map(({ type, count }) => [type, count]),
    );
    expect({ ...inspection, types }).toMatchObject(expected);
  });

  it.for([
    "champsim/backward.trace.xz",
    "dpc2/libquantum_trace2.dpc.gz",
    "dinero/085.gcc.din.Z",
    "drmemtrace/drmemtrace.threadsig.2765543.2117.trace.zip",
    "lackey/long.trace.xz",
    "pinatrace/pinatrace.out.xz",
    "ramulator/h264-decode.tar.gz",
    "usimm/fluidshort",
  ])("%s gives the same result once it is packed", (name, context) => {
    const source = data(context, name);
    const resultOf = (trace) =>
      output(
        "run",
        "--trace",
        trace,
        "--workload",
        "stream",
        "--policy",
        "ucp",
        "--instructions",
        "4M",
        "--epoch",
        "200k",
      );
    const expected = resultOf(source);
    const packed = path(`${expected.cores[0].name}.wkt`);
    const { instructions } = output("convert", source, "-o", packed);
    expect(resultOf(packed)).toEqual(expected);
    if (name.startsWith("champsim")) expect(statSync(packed).size / instructions).toBeLessThan(2);
  });

  it("of DPC-2 has the branches of the ChampSim trace that was made from it", async (context) => {
    const [dpc2, champsim] = await Promise.all(
      ["dpc2/libquantum_trace2.dpc.gz", "timing/libquantum.champsimtrace.xz"].map((name) =>
        read(data(context, name), { instructions: 300_000 }),
      ),
    );
    expect(dpc2.rows.filter(([kind]) => kind === "Branch").length).toBeGreaterThan(1000);
    expect(dpc2.rows.join() === champsim.rows.join()).toBe(true);
  });

  it("in pixie's form has the references of the extended din that was made from it", async (context) => {
    const [pixie, din] = await Promise.all(
      ["mm.32", "mm.32.xdin.xz"].map((name) => read(data(context, `dinero/${name}`))),
    );
    expect(pixie.rows.join() === din.rows.join()).toBe(true);
  });
});

it.for([
  ["403.gcc", 45_675, 44_355, 43_329],
  ["435.gromacs", 218_625, 174_682, 117_922],
  ["444.namd", 20_458, 17_509, 17_509],
  ["447.dealII", 22_972, 19_286, 19_286],
  ["456.hmmer", 565_407, 531_785, 33_007],
  ["458.sjeng", 71_958, 70_503, 68_966],
  ["464.h264ref", 252_499, 79_334, 27_160],
  ["h264-decode.tar", 380_440, 380_440, 380_440],
  ["netperf_tcprr_v4.tar", 31_674, 22_414, 21_367],
  ["netperf_tcpstream_v4.tar", 172_525, 42_421, 38_349],
  ["grep-reduce0.tar", 554_030, 275_682, 230_404],
  ["sort-map0.tar", 138_290, 77_260, 69_180],
])("the profile of %s has the misses of fully associative caches", ([name, ...misses], context) => {
  const trace = data(context, `ramulator/${name}.gz`);
  const { curve } = output("profile", "--trace", trace, "--sizes", "256KiB,1MiB,2MiB");
  expect(curve.map((point) => point.misses)).toEqual(misses);
});
