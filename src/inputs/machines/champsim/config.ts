// ChampSim's configuration as our machine settings. docs/champsim.md explains each step.
import { isDeepStrictEqual } from "node:util";
import { PAGE_BYTES } from "../../../../hw/contract/geometry.js";
import { isMapping } from "../../../base/settings/settings.js";
import { ChampsimCache } from "./cache.js";
import { memoryOf } from "./memory.js";
import { Section } from "./section.js";

type Config = Readonly<Record<string, unknown>>;

const CACHES = ["L1I", "L1D", "L2C", "LLC", "ITLB", "DTLB", "STLB"] as const;

/** A machine file of ours has none of these. */
const OWN_KEYS =
  /^(executable_name|block_size|page_size|heartbeat_frequency|num_cores|ooo_cpu|caches|L2C|[IDS]TLB|PTW|DIB|(physical|virtual)_memory)$/;

/** Keys that change no result. */
const COSMETIC = ["executable_name", "heartbeat_frequency", "name"];

/** Cycles that no setting of ChampSim's holds: from a load to the L1D and back, and round a misprediction. */
const LOAD_CYCLES = 3;
const REDIRECT_CYCLES = 3;

const PREDICTORS = {
  bimodal: "bimodal",
  gshare: "gshare",
  perceptron: "perceptron",
  hashed_perceptron: "perceptron",
};
const PREFETCHERS = { no: "none", next_line: "next-line", ip_stride: "ip-stride" };
const PRIVATE_POLICIES = { lru: "lru", random: "random" };
const LLC_POLICIES = { ...PRIVATE_POLICIES, srrip: "srrip", drrip: "drrip", ship: "ship" };

/** Where ChampSim's stock file differs from what ChampSim takes for a key that is left out. */
export const STOCK_CONFIG: Config = {
  branch_predictor: "bimodal",
  L1I: { latency: 4 },
  L1D: { sets: 64, latency: 5, mshr_size: 16, max_tag_check: 2, wq_size: 64 },
  L2C: { latency: 10, mshr_size: 32 },
  LLC: { sets: 2048, latency: 20, mshr_size: 64 },
  DTLB: { latency: 1 },
  STLB: { latency: 8 },
};

export function isChampsimConfig(value: unknown): value is Config {
  if (!isMapping(value)) return false;
  const hasSets = (name: string): boolean => isMapping(value[name]) && "sets" in value[name];
  return Object.keys(value).some((key) => OWN_KEYS.test(key)) || CACHES.some(hasSets);
}

/** Reads one configuration, for a run on so many cores. */
export class ChampsimMachine {
  /** As a machine file of ours would have them. */
  readonly settings: object;
  /** What the settings leave out or replace. */
  readonly notes: string[] = [];

  private readonly root: Section;
  private readonly core: Section;
  private readonly sections: Section[] = [];
  private readonly line: number;
  private readonly mhz: number;

  constructor(
    config: Config,
    private readonly file: string,
    cores: number,
  ) {
    const cpus = [config.ooo_cpu ?? {}].flat();
    this.root = new Section(file, "", config);
    // A core's keys and caches may also stand at the top, for all cores.
    this.core = this.section("ooo_cpu", cpus[0], config);
    this.core.value("ooo_cpu");
    this.line = this.core.positive("block_size", 64);
    this.mhz = this.core.positive("frequency", 4000);
    const stated = this.core.positive("num_cores", 1);
    if (stated !== cores)
      this.notes.push(`num_cores is ${stated}, but the run has a core for each program: ${cores}`);
    if (cpus.some((cpu) => !isDeepStrictEqual(cpu, cpus[0]))) {
      this.notes.push("its cores differ, and all are taken to be like the first");
    }
    this.settings = this.translate(stated);
    const unused = this.unusedKeys();
    if (unused.length > 0) this.notes.push(`not modelled: ${unused.join(", ")}`);
  }

  /** A key that plays a part in one section and none in others is listed with those others. */
  private unusedKeys(): string[] {
    const { sections } = this;
    const keys = new Set(sections.flatMap(({ unused }) => unused));
    return [...keys]
      .filter((key) => !COSMETIC.includes(key))
      .map((key) => {
        const places = sections
          .filter(({ unused }) => unused.includes(key))
          .map(({ name }) => name);
        const isUsed = sections.some((section) => section.hasUsed(key));
        return isUsed ? `${key} (${places.join(" ")})` : key;
      });
  }

  private translate(cores: number): object {
    const { core, line, mhz } = this;
    const l1i = this.cache("L1I", 64, 8, line);
    const l1d = this.cache("L1D", 128, 12, line);
    const l2 = this.cache("L2C", 1024, 8, line);
    const llc = this.cache("LLC", 2048 * cores, 16, line);
    const inCoreCycles = (cache: ChampsimCache, cycles: number): number =>
      (cycles * mhz) / cache.section.positive("frequency", mhz);
    // A miss pays the lookup below, a cycle between the two, and the fill above.
    const step = (above: ChampsimCache, below: ChampsimCache): number =>
      Math.round(inCoreCycles(below, below.hitCycles) + 1 + inCoreCycles(above, above.fillCycles));
    const dram = this.section("physical_memory", core.value("physical_memory"));
    if (dram.number("channels", 1) > 1)
      this.notes.push("its memory channels are taken as one of their joint width");
    return {
      line,
      core: this.pipeline(l1d, Math.min(l1d.mshrs, l2.mshrs, llc.mshrs)),
      branches: this.branches(),
      l1i: this.level(l1i, l1i.hitCycles + l1i.fillCycles),
      l1d: this.level(l1d, l1d.hitCycles + LOAD_CYCLES),
      l2: this.level(l2, step(l1d, l2)),
      llc: this.level(llc, step(l2, llc)),
      // ChampSim's srrip never gives a new line its wait, so the line keeps its victim's.
      rrip: { fill: "distant" },
      paging: this.paging(l1d),
      memory: memoryOf(dram, line, (1000 * (inCoreCycles(llc, llc.fillCycles) + 1)) / mhz),
    };
  }

  private pipeline(l1d: ChampsimCache, mshrs: number): object {
    const { core } = this;
    const widths = { fetch: 6, decode: 6, dispatch: 6, execute: 4, retire: 5 };
    return {
      mhz: this.mhz,
      width: Math.min(
        ...Object.entries(widths).map(([stage, usual]) => core.number(`${stage}_width`, usual)),
      ),
      rob: core.number("rob_size", 352),
      registers: core.number("register_file_size", 128),
      renamesPc: true,
      // An instruction retires in one cycle, and the next is renamed in another.
      retireCycles: 2,
      fetchQueue: core.number("ifetch_buffer_size", 64),
      mshrs,
      loadPorts: Math.min(core.number("lq_width", 2), l1d.lookupsPerCycle),
      // A store takes a slot to execute, and another to leave.
      storePorts: Math.ceil(core.number("sq_width", 2) / 2),
      storeQueue: core.number("sq_size", 72) + l1d.section.number("wq_size", 32),
      forwardCycles: 0,
    };
  }

  private branches(): object {
    const { core } = this;
    const stages = {
      mispredict_penalty: 1,
      decode_latency: 1,
      dispatch_latency: 1,
      schedule_latency: 0,
    };
    const predictor = this.module(core, "branch_predictor", "hashed_perceptron", PREDICTORS);
    if (predictor !== "bimodal")
      this.notes.push(`its branch predictor is replaced by our own ${predictor}`);
    this.module(core, "btb", "basic_btb", { basic_btb: "basic_btb" });
    return {
      predictor,
      mispredictCycles: Object.entries(stages).reduce(
        (sum, [key, usual]) => sum + core.number(key, usual),
        REDIRECT_CYCLES,
      ),
      btbEntries: 8192,
      btbBytes: 4,
    };
  }

  private level({ section, sets, ways }: ChampsimCache, latency: number): object {
    const policies = section.name === "LLC" ? LLC_POLICIES : PRIVATE_POLICIES;
    const canPrefetch = !section.name.startsWith("L1");
    const prefetcher = this.module(
      section,
      "prefetcher",
      "no",
      canPrefetch ? PREFETCHERS : { no: "none" },
    );
    return {
      size: sets * ways * this.line,
      ways,
      latency,
      replacement: this.module(section, "replacement", "lru", policies),
      writesPromote: false,
      prefetcher: canPrefetch ? prefetcher : undefined,
    };
  }

  private paging(l1d: ChampsimCache): object {
    const pageBytes = this.core.positive("page_size", PAGE_BYTES);
    if (pageBytes !== PAGE_BYTES)
      this.notes.push(`page_size is ${pageBytes}, but our pages have ${PAGE_BYTES} bytes`);
    const itlb = this.cache("ITLB", 16, 4, pageBytes);
    const dtlb = this.cache("DTLB", 16, 4, pageBytes);
    const stlb = this.cache("STLB", 128, 12, pageBytes);
    const shape = ({ sets, ways }: ChampsimCache): object => ({ entries: sets * ways, ways });
    const pages = this.section("virtual_memory", this.core.value("virtual_memory"));
    if (pages.value("randomization") === false)
      this.notes.push("pages are scattered, though randomization is false");
    this.section("PTW", this.core.value("PTW"));
    return {
      pages: "scattered",
      tlbs: true,
      itlb: shape(itlb),
      dtlb: shape(dtlb),
      // The load then looks up the L1D again.
      stlb: { ...shape(stlb), latency: stlb.hitCycles + 1 + dtlb.fillCycles + l1d.hitCycles },
      walkReads: 2,
      tables: "sparse",
      // A new page faults twice: for its entry in the table, and for itself.
      faultCycles: 2 * pages.number("minor_fault_penalty", 200),
    };
  }

  private section(name: string, ...mappings: unknown[]): Section {
    const section = new Section(this.file, name, ...mappings);
    this.sections.push(section);
    return section;
  }

  private cache(
    name: (typeof CACHES)[number],
    sets: number,
    ways: number,
    entryBytes: number,
  ): ChampsimCache {
    const own = this.core.value(name);
    // A core may name a cache that the list of all caches describes.
    const wanted = typeof own === "string" ? own : name === "LLC" ? name : `cpu0_${name}`;
    const listed = [this.core.value("caches")]
      .flat()
      .find((each) => isMapping(each) && each.name === wanted);
    const mappings = [listed, own, this.root.value(name)].filter(
      (each) => typeof each !== "string",
    );
    return new ChampsimCache(this.section(name, ...mappings), { sets, ways }, entryBytes);
  }

  /** Ours for the module under a key. One that we lack gives way to the usual one, with a note. */
  private module(
    section: Section,
    key: string,
    usual: string,
    ours: Readonly<Record<string, string>>,
  ): string {
    const names = section.modules(key, usual);
    const known = names.findLast((name) => Object.hasOwn(ours, name)) ?? usual;
    for (const name of names.filter((other) => other !== known)) {
      this.notes.push(
        `${section.name}.${key} ${name} is not modelled, and is taken as ${ours[known]}`,
      );
    }
    return ours[known];
  }
}
