import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { withLog } from "../../../../src/inputs/logs/log.js";
import { plainControl } from "../../../../src/inputs/machines/resctrl.js";
import { fitMasks } from "../../../../src/output/export/fit-masks.js";
import { exportResctrl } from "../../../../src/output/export/resctrl.js";
import { sandbox } from "../../../support/cli.js";
import { sum, times } from "../../../support/machine.js";
import { data } from "../../../support/needs.js";

const { path, write } = sandbox();

/** Each epoch is a list of way counts or masks. */
function exported(epochs, options = {}) {
  const column = typeof epochs[0][0] === "string" ? "llc_mask" : "llc_ways";
  const rows = epochs.flatMap((shares, epoch) =>
    shares.map((share, core) => `${epoch},c${core},1,${share}\n`),
  );
  const log = write("log.csv", `epoch,core,cycles,${column}\n${rows.join("")}`);
  return withLog(log, {}, (opened) => exportResctrl(opened, { resource: "L3", ...options }));
}
const schemataOf = async (...args) =>
  (await exported(...args)).groups.map(({ schemata }) => schemata);

/** The kernel's rule, on the mask as text. */
function kernelAccepts(bits, { width, leastBits, allowsGaps }) {
  const runs =
    times(64, (bit) => (bits.includes(bit) ? "1" : "0"))
      .join("")
      .match(/1+/g) ?? [];
  return (
    Math.max(...bits) < width && runs[0]?.length >= leastBits && (allowsGaps || runs.length === 1)
  );
}

describe("schemata", () => {
  it("give each core its ways side by side, in the last epoch or a chosen one", async () => {
    const epochs = [
      [8, 8],
      [12, 4],
    ];
    expect(await schemataOf(epochs)).toEqual(["L3:0=fff\n", "L3:0=f000\n"]);
    expect(await schemataOf(epochs, { epoch: 0 })).toEqual(["L3:0=ff\n", "L3:0=ff00\n"]);
    await expect(exported(epochs, { epoch: 2 })).rejects.toThrow(/has no epoch 2: its last is 1/);
  });

  it("keep masks that Linux takes, of up to 64 bits, and close up those with gaps", async () => {
    expect(await schemataOf([["0xffffffff00000000", "0xfffffffff"]])).toEqual([
      "L3:0=ffffffff00000000\n",
      "L3:0=fffffffff\n",
    ]);
    expect(await exported([["0xa", "0x5"]])).toMatchObject({
      groups: [{ mask: "c" }, { mask: "3" }],
      warnings: [expect.stringMatching(/masks are not the log's/)],
    });
  });

  it("are always valid, never overlap unless the log's did, and stay within a bit of each share", () => {
    const machine = fc.record({
      width: fc.integer({ min: 8, max: 20 }),
      leastBits: fc.integer({ min: 1, max: 2 }),
      allowsGaps: fc.boolean(),
    });
    const masks = fc.array(
      fc.subarray(
        times(16, (way) => way),
        { minLength: 1 },
      ),
      { minLength: 1, maxLength: 4 },
    );
    const owners = fc
      .array(fc.nat(3), { minLength: 16, maxLength: 16 })
      .map((list) =>
        [...new Set(list)].map((owner) => [...list.keys()].filter((way) => list[way] === owner)),
      );
    fc.assert(
      fc.property(machine, fc.oneof(masks, owners), (rules, ways) => {
        const fitted = fitMasks({ width: 16, ways }, { ...plainControl("L3", 16), ...rules });
        expect(fitted.filter((bits) => !kernelAccepts(bits, rules))).toEqual([]);
        const isDisjoint = (lists) => new Set(lists.flat()).size === lists.flat().length;
        if (isDisjoint(ways)) expect(isDisjoint(fitted)).toBe(true);
        const exact = ways.map(({ length }) => (length * rules.width) / 16);
        const raised = sum(exact.map((share) => Math.max(0, rules.leastBits - share)));
        for (const [core, { length }] of fitted.entries())
          expect(Math.abs(length - exact[core])).toBeLessThanOrEqual(1 + raised);
      }),
    );
  });
});

describe("on a machine's resctrl folder", () => {
  const folder = (context, name) => data(context, `resctrl/resctrl.${name}`);
  const four = (mask) => [0, 1, 2, 3].map((id) => `${id}=${mask}`).join(";");

  it("they have its width and cache ids, and warn of shareable bits and of too few free groups", async (context) => {
    const { groups, warnings } = await exported([[12, 4]], { folder: folder(context, "full") });
    expect(groups.map(({ schemata }) => schemata)).toEqual([
      `L3:${four("7fff")}\n`,
      `L3:${four("f8000")}\n`,
    ]);
    expect(warnings).toEqual([
      "12, 4 of the log's 16 ways become 15, 5 of the machine's 20 bits",
      "I/O also fills the shareable bits c0000, and so the ways of c1",
      "the default group has the mask fffff, so its tasks fill the ways of c0, c1 too",
    ]);
    expect(
      (await exported([[4, 4, 4, 4]], { folder: folder(context, "full") })).warnings.at(-1),
    ).toMatch(/only 3 of the machine's 8 are free/);
  });

  it("they name code and data where those are split", async (context) => {
    const [first] = await schemataOf([[8, 8]], { folder: folder(context, "nomb.cdp") });
    expect(first).toBe(`L3CODE:${four("3ff")}\nL3DATA:${four("3ff")}\n`);
  });

  it("they need a group each beside the default, of the fewest that any resource has", async (context) => {
    const options = { folder: folder(context, "l2l3mb") };
    expect((await schemataOf([times(7, () => 2)], options))[0]).toBe("L3:0=7;1=7\n");
    await expect(exported([times(8, () => 2)], options)).rejects.toThrow(
      /needs 8 groups beside the default one.* at most 8/,
    );
  });

  it("they are refused without L3 allocation, unless the L2 is asked for", async (context) => {
    await expect(exported([[8, 8]], { folder: folder(context, "nol3") })).rejects.toThrow(
      /cannot allocate its L3: it has MB$/,
    );
    await expect(exported([[8, 8]], { folder: folder(context, "l2") })).rejects.toThrow(
      /--resource L2/,
    );
    expect(await schemataOf([[12, 4]], { folder: folder(context, "l2"), resource: "L2" })).toEqual([
      "L2:0=3f;1=3f\n",
      "L2:0=c0;1=c0\n",
    ]);
  });
});

it("a machine's least bits, gaps in its ids and exclusive groups are followed", async () => {
  const files = {
    "info/L3/cbm_mask": "7ff",
    "info/L3/min_cbm_bits": "2",
    "info/L3/num_closids": "16",
    schemata: "    L3:0=7f8;16=7f8",
    "held/schemata": "L3:0=003;16=007",
    "held/mode": "exclusive",
  };
  for (const [name, text] of Object.entries(files)) write(`mount/${name}`, `${text}\n`);
  const options = { folder: path("mount") };
  expect(await schemataOf([[15, 1]], options)).toEqual(["L3:0=1f8;16=1f8\n", "L3:0=600;16=600\n"]);
  await expect(exported([times(5, () => 2)], options)).rejects.toThrow(
    /needs 10 bits, at least 2 for each group, but .* have 8 in a row/,
  );
});
