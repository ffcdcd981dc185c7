import fc from "fast-check";
import { COUNTER_GROUPS, FAULT_KINDS, type Fault } from "../../loop/faults.js";

export const SHAPES = [
  "cliff",
  "concave",
  "linear",
  "mixed",
  "flat",
  "streaming",
  "idle",
  "near-tie",
] as const;

export const PRIVATE_SHAPES = ["flat", "concave", "cliff", "linear"] as const;

/** A program in a few numbers, from which its curves or its workload are made for any machine. */
export interface Program {
  /** Of its LLC misses. A near tie is the program of the core before it, a little changed. */
  readonly shape: (typeof SHAPES)[number];
  /** Where a cliff falls or a line ends, as a share of the cache. */
  readonly knee: number;
  /** A concave curve's hits at depth d go with d to the power of minus this. */
  readonly skew: number;
  /** LLC accesses in 1,000 instructions. */
  readonly apki: number;
  readonly cpi: number;
  readonly mlp: number;
  /** How far a near tie is from its twin, as a share. */
  readonly margin: number;
  /** Of the misses of those private caches that the policy resizes. */
  readonly privateShape: (typeof PRIVATE_SHAPES)[number];
  /** The name of a program with measured curves, which then stand for all the above. */
  readonly measured?: string;
}

export interface ScenarioCore {
  readonly program: Program;
  /** What it runs until the phase change, for the properties that have one. */
  readonly earlier?: Program;
}

/** One generated case. Each property takes the parts that its definition names. */
export interface Scenario {
  readonly cores: readonly ScenarioCore[];
  readonly gap: number;
  readonly refill: number;
  readonly faults: readonly Fault[];
  /** Of the noise, and of all that is random in the plant. */
  readonly seed: number;
}

export const MOST_CORES = 16;

/** The program that all others shrink towards. */
export const PLAIN: Program = {
  shape: "cliff",
  knee: 0.5,
  skew: 1,
  apki: 10,
  cpi: 1,
  mlp: 1,
  margin: 0.01,
  privateShape: "flat",
};

export interface ProgramOptions {
  /** By default all. */
  readonly shapes?: readonly Program["shape"][];
  /** Names in a file of measured curves, to draw from in place of the shapes. */
  readonly measured?: readonly string[];
}

/** Each field has few values and shrinks in one step, since every step is a run of hundreds of epochs. */
export function programs({
  shapes = SHAPES,
  measured,
}: ProgramOptions = {}): fc.Arbitrary<Program> {
  const knees = Array.from({ length: 16 }, (_, i) => (i + 1) / 16);
  const others = (plain: number, values: readonly number[]): fc.Arbitrary<number> =>
    fc.constantFrom(plain, ...values.filter((value) => value !== plain));
  return fc.record<Program>({
    shape: fc.constantFrom(...shapes),
    knee: others(PLAIN.knee, knees),
    skew: others(PLAIN.skew, [0.5, 2, 3, 5]),
    apki: others(PLAIN.apki, [0.1, 1, 3, 30]),
    cpi: others(PLAIN.cpi, [0.25, 0.5, 2]),
    mlp: others(PLAIN.mlp, [2, 4, 8]),
    margin: others(PLAIN.margin, [0, 0.001, -0.01]),
    privateShape: fc.constantFrom(...PRIVATE_SHAPES),
    ...(measured && { measured: fc.constantFrom(...measured) }),
  });
}

export interface ScenarioOptions extends ProgramOptions {
  /** By default 1 and 16. */
  readonly minCores?: number;
  readonly maxCores?: number;
}

export function scenarios(options: ScenarioOptions = {}): fc.Arbitrary<Scenario> {
  const { minCores: minLength = 1, maxCores: maxLength = Math.max(minLength, MOST_CORES) } =
    options;
  const program = programs(options);
  const core = fc.record({ program, earlier: fc.option(program, { nil: undefined, freq: 4 }) });
  return fc.record({
    cores: fc.array(core, { minLength, maxLength, size: "max" }),
    gap: mostlyNone([0.1, 0.25, 0.5, 0.75]),
    refill: mostlyNone([1, 2, 4]),
    faults: fc.array(faults(), { maxLength: 8, size: "max" }),
    seed: fc.constantFrom(1, 2, 3, 4, 5, 6, 7, 8),
  });
}

function mostlyNone(values: readonly number[]): fc.Arbitrary<number> {
  return fc.option(fc.constantFrom(...values), { nil: 0, freq: 2 });
}

/** A fault on a core that the scenario lacks is on all cores. */
function faults(): fc.Arbitrary<Fault> {
  const none = { nil: undefined, freq: 3 };
  return fc.record({
    kind: fc.constantFrom(...FAULT_KINDS),
    counters: fc.option(fc.constantFrom(...COUNTER_GROUPS), none),
    core: fc.option(fc.nat(3), none),
    from: fc.nat(140),
    epochs: fc.constantFrom(1, 2, 5, 30),
  });
}
