import { expect, it } from "vitest";
import { readSweep } from "../../../../src/studies/sweeps/definition.js";
import { sandbox } from "../../../support/cli.js";

const { write, path } = sandbox();

async function regionsOf(program) {
  const warnings = [];
  const file = write("s.yaml", `sweep:\n  programs: [${program}]\n  mixes: [[mcf]]\n`);
  const warn = (text) => warnings.push(text);
  const { mixes } = await readSweep(file, { settings: [], options: [] }, { warn });
  return { regions: mixes[0].programs[0].regions, warnings };
}

write("simpoints.out", "472\r\n184\r\n9\r\n");
write("weights.out", "0.6\r\n2e-1\r\n0.2\r\n");
for (const name of ["mcf-184B", "mcf-472B", "mcf-1184B", "gcc-184B"])
  write(`${name}.champsimtrace.xz`, "");
const FILES = "simpoints: simpoints.out, weights: weights.out";

it("DPC-3's regions are found by their numbers, skip nothing, and share the weight of those that lack", async () => {
  const { regions, warnings } = await regionsOf(`{ trace: "mcf-*B.champsimtrace.xz", ${FILES} }`);
  expect(regions.map(({ input, weight, start }) => [input.trace, weight, start])).toEqual([
    [path("mcf-184B.champsimtrace.xz"), expect.closeTo(0.25), undefined],
    [path("mcf-472B.champsimtrace.xz"), expect.closeTo(0.75), undefined],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/no trace for interval 9. The others have 80%/)]);
});

it("one-column files also cut a whole trace", async () => {
  const { regions } = await regionsOf(`{ name: mcf, trace: whole, interval: 1k, ${FILES} }`);
  expect(regions.map(({ start }) => start)).toEqual([9000, 184_000, 472_000]);
});

it.each([
  [`{ trace: "*.xz", ${FILES} }`, "are both of interval 184"],
  ["mcf-184B.champsimtrace.xz", 'Write a trace as "trace: mcf-184B'],
])("%s is refused", async (program, message) => {
  await expect(regionsOf(program)).rejects.toThrow(message);
});
