import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { times } from "./machine.js";

/** Two mixes, two sizes and three policies, in 18 runs of a few milliseconds. */
export const SMALL_SWEEP = `
policy: [lru, ucp, dip]
set: { l2: none, l1d.size: 4KiB, umon.sets: all }
instructions: 30k
epoch: 5k
sweep:
  programs:
    - { name: walk, workload: "loop:size=24KiB", class: fitting }
    - { trace: picks.din, class: friendly }
  mixes: [[walk, stream], [walk, picks]]
  settings: { llc.size: [32KiB, 64KiB] }
`;

export const PICKS = times(
  3000,
  (i) => `2 ${(4 * (i % 64)).toString(16)}\n0 ${(0x10000 + 64 * ((i * i) % 701)).toString(16)}\n`,
).join("");

/** A policy file that does this in every epoch. */
export const policyThat = (id, statement) => `
import { allocating, definePolicy } from "waykeeper";
import * as fs from "node:fs";
export default definePolicy({
  id: "${id}",
  summary: "For a test",
  statechart: ({ machine }) =>
    allocating({ initial: 0, allocate(sample) { ${statement}; return 0; }, commands: () => [] }),
});
`;

/** Every file under a folder, with its text. */
export function filesIn(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const textOf = (path) => (statSync(path).isDirectory() ? "a folder" : readFileSync(path, "utf8"));
  return Object.fromEntries(names.map((name) => [name, textOf(join(folder, name))]));
}

export function storedIn(folder: string) {
  return existsSync(join(folder, "runs")) ? readdirSync(join(folder, "runs")).length : 0;
}

export function tableIn(path: string) {
  return parse(readFileSync(path), { columns: true, cast: true });
}
