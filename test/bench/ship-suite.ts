// `npm run suite -- DIR` makes the shipped traces and their miss curves, from a folder of `record --suite`.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { recipes } from "../../src/inputs/suite/recipes.js";
import { shipped } from "../../src/inputs/suite/shipped.js";
import { execute, waykeeper } from "./measure.js";

const INSTRUCTIONS = 50_000_000;
const SIZES = [256, 512, 1024, 2048, 4096, 8192].map((kib) => kib * 1024);

const [folder, ...named] = process.argv.slice(2);
const names = named.length > 0 ? named : shipped.map(({ program }) => program);
const json = (...args) => JSON.parse(execute(waykeeper([...args.map(String), "--json"])).stdout);

const programs = names.map((program) => {
  const [source, file] = [join(folder, `${program}.wkt`), `suite/real-${program}.wkf`];
  const made = json("convert", source, "--filter", "--instructions", INSTRUCTIONS, "-o", file);
  const mpki = SIZES.map((size) => {
    const [{ llc, instructions }] = json("run", "--trace", file, "--set", `llc.size=${size}`).cores;
    return Number(((1000 * llc.misses) / instructions).toFixed(2));
  });
  console.log(program, made.bytes, (made.bytes / made.requests).toFixed(2), mpki.join(" "));
  const { summary } = recipes.find(({ name }) => name === program);
  return { program, summary, instructions: made.instructions, mpki };
});
writeFileSync("suite/curves.json", `${JSON.stringify({ sizes: SIZES, programs }, null, 2)}\n`);
execute({ program: "npx", args: ["biome", "format", "--write", "suite/curves.json"] });
