import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import { fileError, quote } from "../../base/errors.js";
import { percent } from "../../base/settings/quantities.js";
import { describeInput, withShippedTrace } from "../../setup/inputs.js";
import type { CoreInput } from "../../setup/request.js";
import { programSchema, regionSchema } from "../../setup/sweep-schema.js";
import type { Place } from "./place.js";
import { readSimPoints, type SimPoint } from "./simpoints.js";

export interface Region {
  readonly input: CoreInput;
  /** The weights of a program's regions add up to 1. */
  readonly weight: number;
  readonly instructions?: number;
  /** Where its measurement starts within a whole trace. */
  readonly start?: number;
}

export interface Program {
  readonly name: string;
  readonly class?: string;
  readonly regions: readonly Region[];
}

export interface PoolOptions {
  /** Where traces are, if not beside the experiment file. */
  readonly traceDir?: string;
  warn(warning: string): void;
}

/** SimPoint's own weights add up to 1, and a user may have dropped some of the least. */
const WEIGHT_TOLERANCE = 0.05;

function withShippedTraces(given: CoreInput): CoreInput {
  if (!("sequence" in given)) return withShippedTrace(given);
  return {
    sequence: given.sequence.map((step) => ("idle" in step ? step : withShippedTrace(step))),
  };
}

export function plainProgram(given: CoreInput, instructions?: number): Program {
  const input = withShippedTraces(given);
  const name = "workload" in input ? input.workload : describeInput(input, 0, {}).name;
  return { name, regions: [{ input, weight: 1, instructions }] };
}

export async function readPool(list: Place, options: PoolOptions): Promise<Program[]> {
  const pool: Program[] = [];
  for (const item of list.items()) {
    for (const program of await programsAt(item, options)) {
      if (pool.some(({ name }) => name === program.name)) {
        item.fail(`two programs are called ${quote(program.name)}. Give each a name of its own`);
      }
      pool.push(program);
    }
  }
  return pool;
}

async function programsAt(item: Place, options: PoolOptions): Promise<Program[]> {
  if (typeof item.value === "string") {
    const isFile = /[./]/.test(item.value) && existsSync(item.path(item.value, options.traceDir));
    if (isFile)
      item.fail(`${quote(item.value)} is a file. Write a trace as "trace: ${item.value}"`);
    return [plainProgram(inputOf(item, { workload: item.value }, options))];
  }
  const {
    name,
    class: kind,
    simpoints,
    weights,
    interval,
    ...own
  } = item.read(programSchema, ["regions", "sequence"]);
  const sequence = item.at("sequence").value;
  if (sequence !== undefined) {
    if (Object.keys(own).length > 0 || simpoints || item.at("regions").value)
      item.fail("a program with a sequence has only a name and a class beside it");
    const input = item.core({ sequence }, options.traceDir);
    return [{ ...item.blame(() => plainProgram(input)), ...(name && { name }), class: kind }];
  }
  const listed = item.at("regions").items();
  if (listed.length > 0) {
    if (own.trace || own.workload || simpoints)
      item.fail("a program with regions has its traces in those");
    const regions = listed.map((place): Region => {
      const { weight, ...given } = { ...own, ...place.read(regionSchema) };
      if (weight === undefined) return place.fail("a region needs a weight");
      return { input: inputOf(place, given, options), weight, instructions: given.instructions };
    });
    return [
      {
        name: name ?? plainProgram(regions[0].input).name,
        class: kind,
        regions: normalised(item, regions, options),
      },
    ];
  }
  const inputs = matches(item, inputOf(item, own, options));
  const pointsIn = (...[first, second]: string[]): Promise<SimPoint[]> =>
    readSimPoints(item.path(first, options.traceDir), item.path(second, options.traceDir));
  if (simpoints && weights && own.trace?.includes("*") && (!interval || inputs.length > 1)) {
    const regions = cutRegions(item, inputs, await pointsIn(simpoints, weights), options).map(
      (region) => ({ ...region, instructions: own.instructions }),
    );
    const benchmark = plainProgram(inputs[0]).name.replace(/-\d+B$/, "");
    return [{ name: name ?? benchmark, class: kind, regions }];
  }
  if (inputs.length > 1 && (name || simpoints))
    item.fail(
      `${own.trace} matches ${inputs.length} files, which cannot share a name or simpoints`,
    );
  const programs = inputs.map((input) => ({
    ...plainProgram(input, own.instructions),
    ...(name && { name }),
    class: kind,
  }));
  if (!simpoints && !weights && !interval) return programs;
  if (!simpoints || !weights || !interval || !own.trace || own.instructions) {
    return item.fail(
      "SimPoint's regions need a trace, simpoints, weights and the length of an interval, and take no instructions. Where each region has a trace of its own, name them as in mcf-*B.champsimtrace.xz",
    );
  }
  const points = await pointsIn(simpoints, weights);
  const regions = points.map(({ interval: index, weight }) => ({
    input: inputs[0],
    weight,
    instructions: interval,
    start: index * interval,
  }));
  return [{ ...programs[0], regions: normalised(item, regions, options) }];
}

/** DPC-3 has a trace for each region, cut out already and named for its interval: `mcf-184B.champsimtrace.xz`. */
function cutRegions(
  place: Place,
  inputs: readonly CoreInput[],
  points: readonly SimPoint[],
  options: PoolOptions,
): Region[] {
  const paths = inputs.map((input) => ("trace" in input ? input.trace : ""));
  const numbers = paths.map((path) => Number(/(\d+)B(?:\.|$)/.exec(basename(path))?.[1]));
  const twice = numbers.findIndex((number, i) => numbers.indexOf(number) < i && number >= 0);
  if (twice >= 0)
    place.fail(
      `${paths[numbers.indexOf(numbers[twice])]} and ${paths[twice]} are both of interval ${numbers[twice]}. Match the traces of one benchmark`,
    );
  const present = points.filter(({ interval }) => numbers.includes(interval));
  const lacking = points
    .filter((point) => !present.includes(point))
    .map(({ interval }) => interval);
  const [covered, all] = [present, points].map((some) => sum(some.map(({ weight }) => weight)));
  if (!(covered > 0))
    place.fail(
      `no trace that matches is named for a weighted interval, as in NAME-${points[0].interval}B.champsimtrace.xz`,
    );
  if (lacking.length > 0)
    options.warn(
      `${place.origin}: there is no trace for interval ${lacking.join(", ")}. The others have ${percent(covered / all)} of the weight, and are scaled to 100%`,
    );
  return present
    .filter(({ weight }) => weight > 0)
    .map(({ interval, weight }) => ({
      input: inputs[numbers.indexOf(interval)],
      weight: weight / covered,
    }));
}

function inputOf(
  place: Place,
  { trace, format, workload }: z.output<typeof regionSchema>,
  options: PoolOptions,
): CoreInput {
  if (trace !== undefined && workload === undefined)
    return { trace: place.path(trace, options.traceDir), format };
  if (workload === undefined || trace !== undefined)
    return place.fail("a program has either a trace or a workload");
  place.blame(() => describeInput({ workload }, 0, {}));
  return withShippedTrace({ workload });
}

/** In the order of their names' code points, which is the same on every machine. */
function matches(place: Place, input: CoreInput): CoreInput[] {
  if (!("trace" in input) || !basename(input.trace).includes("*") || existsSync(input.trace))
    return [input];
  const folder = dirname(input.trace);
  const parts = basename(input.trace)
    .split("*")
    .map((part) => part.replace(/[^\w]/g, "\\$&"));
  const pattern = new RegExp(`^(?!\\.)${parts.join(".*")}$`, "s");
  const names = place.blame(() => {
    try {
      return readdirSync(folder).filter((name) => pattern.test(name));
    } catch (cause) {
      throw fileError("read", folder, cause);
    }
  });
  if (names.length === 0) place.fail(`no file matches ${input.trace}`);
  return names.sort().map((name) => ({ ...input, trace: join(folder, name) }));
}

function normalised(place: Place, regions: readonly Region[], { warn }: PoolOptions): Region[] {
  const total = sum(regions.map(({ weight }) => weight));
  if (!(total > 0 && Number.isFinite(total))) place.fail(`the weights add up to ${total}`);
  if (Math.abs(total - 1) > WEIGHT_TOLERANCE) {
    warn(`${place.origin}: the weights add up to ${percent(total)}, and are scaled to 100%`);
  }
  return regions
    .filter(({ weight }) => weight > 0)
    .map((region) => ({ ...region, weight: region.weight / total }));
}
