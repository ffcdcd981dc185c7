import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { sandbox } from "../support/cli.js";
import { data } from "../support/needs.js";

const { path, json } = sandbox();

describe("a run from filtered traces equals the run from their sources", () => {
  const MACHINE = "--machine champsim --set l2.size=64KiB";
  const names = ["spmv", "sqlite"];
  const traces = (ending) => names.map((name) => `--trace ${name}.${ending}`).join(" ");

  it.for([
    "--policy ucp --set llc.size=256KiB",
    "--policy ship --set llc.size=128KiB --set llc.ways=8",
    "--policy keeper --set core.mhz=2000 --set llc.size=256KiB --warmup 50k --instructions 100k",
  ])("%s", (flags, context) => {
    for (const name of names.filter((each) => !existsSync(path(`${each}.wkf`)))) {
      const source = data(context, `timing/${name}.champsimtrace.xz`);
      json(["convert", source, "--instructions", "200k", "-o", `${name}.wkt`]);
      json(`convert ${name}.wkt --filter --passes 8 ${MACHINE} -o ${name}.wkf`);
    }
    const [whole, filtered] = ["wkt", "wkf"].map((ending) =>
      json(`run ${traces(ending)} ${MACHINE} --epoch 50k ${flags}`),
    );
    expect(filtered).toEqual(whole);
  });
});
