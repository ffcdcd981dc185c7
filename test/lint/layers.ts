// Part of `npm run lint`: no two folders import each other, at any depth, types included.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const IMPORT = /(?:\bfrom|\bimport\(?)\s*"(\.[^"]+)\.js"/g;

/** From which folder to which, with the imports that go that way. */
const edges = new Map<string, Map<string, string[]>>();

function add(from: string, to: string, reason: string) {
  if (from === to) return;
  const targets = edges.get(from) ?? new Map();
  edges.set(from, targets.set(to, [...(targets.get(to) ?? []), reason]));
}

for (const root of ["hw", "controllers", "src"]) {
  const names = readdirSync(root, { recursive: true }).filter((name) => name.endsWith(".ts"));
  for (const file of names.map((name) => join(root, name))) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(IMPORT)) {
      const target = join(dirname(file), path);
      const [from, to] = [dirname(file).split("/"), dirname(target).split("/")];
      add(from.join("/"), to.join("/"), `${file} → ${target}`);
      // Two folders side by side are also taken whole, with all that is below them.
      const depth = from.findIndex((part, i) => part !== to[i]);
      if (depth < 0 || depth >= to.length) continue;
      const whole = (parts: string[]) => `${parts.slice(0, depth + 1).join("/")}/**`;
      add(whole(from), whole(to), `${file} → ${target}`);
    }
  }
}

/** The shortest way from one folder to another, without its start. */
function pathBetween(from: string, to: string) {
  const paths = new Map([[from, []]]);
  for (const [folder, path] of paths) {
    for (const next of edges.get(folder)?.keys() ?? []) {
      if (next === to) return [...path, next];
      if (!paths.has(next)) paths.set(next, [...path, next]);
    }
  }
  return undefined;
}

const cycles = [...edges.keys()].flatMap((folder) => {
  const cycle = pathBetween(folder, folder);
  return cycle ? [cycle] : [];
});
for (const cycle of new Map(cycles.map((each) => [String(each.toSorted()), each])).values()) {
  console.error(`These folders import each other: ${cycle.join(", ")}`);
  for (const [i, folder] of cycle.entries()) {
    const reasons = edges.get(cycle.at(i - 1)).get(folder);
    const more = reasons.length > 3 ? `, and ${reasons.length - 3} more` : "";
    console.error(`  ${reasons.slice(0, 3).join(", ")}${more}`);
  }
  process.exitCode = 1;
}
