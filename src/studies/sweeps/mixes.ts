import type * as z from "zod";
import { Random } from "../../../hw/tables/random.js";
import { InputError, quote, suggest } from "../../base/errors.js";
import { counted } from "../../base/settings/quantities.js";
import type { Setting } from "../../base/settings/settings.js";
import { namedWorkloads } from "../../inputs/workloads/names.js";
import { describeInput } from "../../setup/inputs.js";
import { mixSchema } from "../../setup/sweep-schema.js";
import type { Place } from "./place.js";
import { type Program, plainProgram } from "./pool.js";

export interface Mix {
  readonly name: string;
  readonly programs: readonly Program[];
  /** Its own, after the experiment's. */
  readonly settings: readonly Setting[];
}

/** Draws that all repeat an earlier mix, after which we take it that there is no other. */
const MOST_REPEATS = 20_000;

export function namedMix(programs: readonly Program[]): Mix {
  return { name: programs.map(({ name }) => name).join(" + "), programs, settings: [] };
}

/** A mix as a sweep's plan and summary list it. */
export function listedMix({ name, programs }: Mix): { name: string; programs: string[] } {
  return { name, programs: programs.map((program) => program.name) };
}

export function readMixes(list: Place, pool: readonly Program[]): Mix[] {
  const names = new Set<string>();
  return list.items().flatMap((item) => {
    const mixes = mixesAt(item, pool);
    for (const { name } of mixes) {
      if (names.has(name))
        item.fail(`two mixes are called ${quote(name)}. Give each a name of its own`);
      names.add(name);
    }
    return mixes;
  });
}

function mixesAt(item: Place, pool: readonly Program[]): Mix[] {
  const named = (names: readonly unknown[]): Mix =>
    item.blame(() => {
      if (names.length === 0) throw new InputError("a mix needs a program");
      return namedMix(names.map((name) => programNamed(name, pool)));
    });
  if (Array.isArray(item.value)) return [named(item.value)];
  if (typeof item.value === "string")
    item.fail(
      `a mix is a list of programs, or has keys such as programs or draw, but this is ${quote(item.value)}`,
    );
  const given = item.read(mixSchema, ["set"]);
  const { name, programs, draw, cores, classes, from } = given;
  const settings = item.at("set").settings();
  if (programs && !(draw || cores || classes || from))
    return [{ ...named(programs), ...(name && { name }), settings }];
  if (programs || !draw || !(cores || classes) || (cores && classes && cores !== classes.length)) {
    return item.fail("a mix has either programs, or draw and then cores or classes");
  }
  const prefix = name ?? classes?.join("+") ?? `${cores}-core`;
  return item
    .blame(() => drawn(given, pool))
    .map((each, i) => ({ name: `${prefix}-${i + 1}`, programs: each, settings }));
}

function programNamed(name: unknown, pool: readonly Program[]): Program {
  const known = pool.find((program) => program.name === name);
  if (known) return known;
  const ids = namedWorkloads.map(({ id }) => id);
  if (typeof name !== "string" || !ids.includes(name.split(/[:+]/)[0].trim().toLowerCase())) {
    const hint = suggest(String(name), [...pool.map((program) => program.name), ...ids]);
    throw new InputError(
      `${quote(name)} is neither under programs nor a built-in workload. ${hint}`,
    );
  }
  describeInput({ workload: name }, 0, {});
  return plainProgram({ workload: name });
}

/** A larger count keeps the earlier mixes. A program comes twice only where no other is left. */
function drawn(
  { draw = 0, cores, classes, from, seed }: z.output<typeof mixSchema>,
  pool: readonly Program[],
): Program[][] {
  const having = (words: readonly string[], among: readonly Program[]): Program[] => {
    const known = among.flatMap((program) => [program.name, program.class ?? []].flat());
    const stray = words.find((word) => !known.includes(word));
    if (stray)
      throw new InputError(
        `no program to draw from has the name or class ${quote(stray)}. ${suggest(stray, [...new Set(known)])}`,
      );
    return among.filter((program) =>
      words.some((word) => word === program.name || word === program.class),
    );
  };
  if (pool.length === 0)
    throw new InputError("mixes are drawn from the list under programs, and there is none");
  const allowed = from ? having(from, pool) : pool;
  const choices =
    classes?.map((word) => having([word], allowed)) ??
    Array.from({ length: cores ?? 0 }, () => allowed);
  const random = new Random(seed, choices.length);
  const mixes = new Map<string, Program[]>();
  for (let repeats = 0; mixes.size < draw; ) {
    const mix: Program[] = [];
    for (const candidates of choices) {
      const uses = candidates.map((program) => mix.filter((other) => other === program).length);
      const fewest = Math.min(...uses);
      const rarest = candidates.filter((_, i) => uses[i] === fewest);
      mix.push(rarest[random.below(rarest.length)]);
    }
    const key = JSON.stringify(mix.map(({ name }) => name).sort());
    repeats = mixes.has(key) ? repeats + 1 : 0;
    if (repeats === 0) mixes.set(key, mix);
    if (repeats > MOST_REPEATS) {
      throw new InputError(
        `${counted(allowed.length, "program")} make only ${mixes.size} different mixes of this kind, not ${draw}`,
      );
    }
  }
  return [...mixes.values()];
}
