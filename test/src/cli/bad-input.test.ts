import { linkSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { sandbox } from "../../support/cli.js";
import { data } from "../../support/needs.js";
import { champsimRecord } from "../../support/traces.js";

const { write, path, waykeeper } = sandbox();

const GOOD = "2 4000a0\n0 7fe0\n";
write("good.din", GOOD);
linkSync(path("good.din"), path("link.din"));
write("empty", "");
write("empty.gz", gzipSync(""));
write("comments", "# nothing\n\n");
write("prose.txt", "Dear reader,\nthis is no trace.\n");
write("bad.din", `${GOOD}0 zz\n${GOOD}`);
write("late.din", `${GOOD.repeat(100_000)}oops\n`);
write("long.din", `${GOOD}0 10 ${"x".repeat(2 ** 20)}\n`);
write("endless", "x".repeat(2 ** 21));
write("cut.bin", Buffer.concat([champsimRecord({ ip: 64 }), Buffer.alloc(10, 1)]));
write("a.lz4", Buffer.from("04224d18", "hex"));
write("typo.yaml", "workload: loop\ninstrucions: 5\n");
write("setting.yaml", "set:\n  llc:\n    ways: many\n");
write("toplevel.yaml", "llc:\n  ways: 8\n");
write("broken.yaml", "workload: [loop\nseed: 1\n");
write("latin.yaml", Buffer.from("# é\ntrace: é.din\n", "latin1"));
write("newer.yaml", "version: 2\n");
write("huge.yaml", `# ${"x".repeat(2 ** 20)}\n`);
write("cyclic.yaml", "set: &a\n  b: *a\n");
write("ok.yaml", "trace: good.din\n");
write("machine.yaml", "llc: { wyas: 8 }\n");
write("syntax.ts", "export default {{");
write("nothing.js", "export default 5;");
write("missing.js", 'import "no-such-package";');
write(
  "shape.js",
  'import { definePolicy } from "waykeeper"; export default definePolicy({ id: "a", summary: "", hardware: { enforcement: "masks" } });',
);

const run = "run --trace good.din";
const cores = (count) => Array(count).fill("--trace good.din").join(" ");

function expectRefusal(args, parts) {
  const { status, stdout, stderr } = waykeeper(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^waykeeper: .*\n(\(Did you mean.*\n)?$/);
  for (const part of parts) expect(stderr).toContain(part);
}

describe("bad input gets status 2 and one message", () => {
  it.each([
    ["run --trace absent.gz", "absent.gz", "no such file"],
    ["compare --trace good.din --trace absent.gz", "absent.gz", "no such file"],
    ["run --trace .", "folder"],
    ["run --trace empty", "empty is empty"],
    ["run --trace empty.gz --format champsim", "empty.gz is empty"],
    ["run --trace comments", "comments is empty"],
    ["run --trace prose.txt", "no known trace format", "Dear reader", "champsim", "din"],
    ["run --trace bad.din", "bad.din, line 3", '"0 zz"'],
    ["compare --trace good.din --trace late.din --json", "late.din, line 200001", "oops"],
    ["run --trace long.din", "line 3", "1 MiB"],
    ["run --trace endless", "line 1", "1 MiB"],
    ["run --trace cut.bin", "cut.bin, byte 64", "cut short"],
    ["run --trace a.lz4", "lz4 -dc a.lz4 |"],
    ["compare --trace -", "standard input is empty"],
    ["run --trace good.din#thread=3", "no thread 3"],
    ["inspect prose.txt", "no known log format", "known trace format"],
    ["convert good.din -o link.din", "overwrite an input"],
    ["convert good.din -o out.wkt --skip 1", "only 1 instruction"],
    ["record -o out.wkt -- no-such-program", "not on the PATH"],
    [`${run} --format dim`, "--format", "din"],
    [`${run} --policy upc`, "Did you mean ucp?"],
    [`${run} --policy lru,ucp`, "one policy"],
    [`${run} --set llc.szie=1M`, "Did you mean llc.size?"],
    [`${run} --set llc=none`, "llc.size"],
    [`${run} --set llc.size`, "NAME=VALUE"],
    [`${run} --set __proto__.x=1`, "no setting"],
    [`${run} --set llc.replacement=rlu`, "lru, fifo, plru, random, nmru, nru, bip"],
    [`${run} --policy ucp --set policy.dacay=1`, "Did you mean policy.decay?"],
    [`${run} --policy ucp --set policy.decay=2`, "from 0 to 1"],
    [`${run} --set policy.decay=1`, "lru has no parameters"],
    [`run ${cores(2)} --policy static --set policy.ways=12,12`, "24 ways"],
    [`run ${cores(2)} --policy static --set policy.ways=12`, "list of 2"],
    [`${run} --policy static --set policy.masks=f --set enforcement=quota-lru`, "cannot take"],
    [`${run} --set llc.ways=11`, "whole number of sets", "2096512 or 2097216"],
    [`${run} --set line=48`, "power of two"],
    [`${run} --set l1d.size=0`, "l1d.size"],
    [`${run} --machine llc-only --set llc.inclusion=exclusive`, "exclusive"],
    [`run ${cores(5)} --policy ucp --set llc.ways=4`, "5 cores", "4 ways"],
    [`run ${cores(65)}`, "limit is 64"],
    [`${run} --policy ucp --set llc.ways=128`, "64 ways"],
    [`${run} --set llc.ways=2048`, "1,024"],
    [`${run} --set llc.size=2GiB`, "1 GiB"],
    [`${run} --epoch 0`, "--epoch", '"0"'],
    [`${run} --epoch 5Mseconds`, "cycles, instructions"],
    [`${run} --instructions 0`, "--instructions"],
    [`${run} --warmup -1`, "--warmup"],
    [`${run} --monitor unom`, "umon"],
    [`${run} --machine defualt`, "Did you mean default?"],
    [`${run} --machine machine.yaml`, "machine.yaml, line 1", "llc.ways"],
    [`${run} --trcae x`, "--trace"],
    [`${run} --log link.din`, "overwrite an input"],
    ["run ok.yaml --log ./ok.yaml", "overwrite an input"],
    [`${run} --log no/such/folder.jsonl`, "cannot write"],
    ["run --workload lop", "Did you mean loop?"],
    ["run --workload loop:szie=1M", "Did you mean size?"],
    ["run --workload loop:size=2GiB", "1 GiB"],
    ["run latin.yaml", "latin.yaml, line 2", "not UTF-8"],
    ["run typo.yaml", "typo.yaml, line 2", "Did you mean instructions?"],
    ["run setting.yaml", "setting.yaml, line 3", "llc.ways"],
    ["run toplevel.yaml", "under"],
    ["run broken.yaml", "broken.yaml, line 2"],
    ["run newer.yaml", "version"],
    ["run huge.yaml", "1 MiB"],
    ["run cyclic.yaml", "cyclic.yaml"],
    ["run good.din", "name: value"],
    [`${run} --policy ./absent.ts`, "absent.ts", "no such file"],
    [`${run} --policy syntax.ts`, "syntax.ts:1"],
    [`${run} --policy nothing.js`, "export default definePolicy"],
    [`${run} --policy missing.js`, "no-such-package"],
    [`${run} --policy shape.js`, "hardware.enforcement", "way-mask"],
    ["explain upc", "Did you mean ucp?"],
    ["list policys", "Did you mean policies?"],
    ["rnu", "run"],
  ])("%s", (args, ...parts) => expectRefusal(args, parts));

  it.for([
    ["fork-72B/mcf_Trace.xz", 72],
    ["fork-152B/pull_g15_k2.xz", 152],
  ])("for ChampSim's %s", ([name, bytes], context) => {
    expectRefusal(["run", "--trace", data(context, `champsim/${name}`)], [name, `${bytes} bytes`]);
  });

  it("and leaves inputs and an earlier log as they were", () => {
    write("earlier.jsonl", "kept");
    expectRefusal(`${run} --log good.din`, ["overwrite"]);
    expectRefusal("run --trace prose.txt --log earlier.jsonl", ["prose.txt"]);
    const contents = ["good.din", "earlier.jsonl"].map((name) => readFileSync(path(name), "utf8"));
    expect(contents).toEqual([GOOD, "kept"]);
  });
});
