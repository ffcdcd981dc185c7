export interface EventName {
  /** As the log has it. The parts are in lower case. */
  readonly event: string;
  readonly pmu: string;
  readonly name: string;
  /** `u` or `k` if it counts only user or only kernel code. */
  readonly scope: string;
}

/** `instructions:u`, `cpu_core/cycles/u`, `cpu_atom/cycles:u/` or `cpu/event=cpu-cycles,percore/`. */
export function parseEvent(event: string): EventName {
  const [, pmu = "", terms = event.toLowerCase(), after = ""] =
    /^([\w-]+)\/(.*)\/:?([a-z]*)$/.exec(event.toLowerCase()) ?? [];
  const [name, modifiers = after] = terms.replace(/^event=|,percore(=1)?$/g, "").split(":");
  const [user, kernel] = ["u", "k"].map((letter) => modifiers.includes(letter));
  return {
    event,
    pmu: pmu === "cpu" ? "" : pmu,
    name,
    scope: user === kernel ? "" : user ? "u" : "k",
  };
}

/** Whether it is the PMU of one kind of core, on a CPU that may have several kinds. */
export function isKindOfCore(pmu: string): boolean {
  return /^(cpu_(core|atom|lowpower)|armv\d_\w+|apple_\w+_pmu)$/.test(pmu);
}

export type Vendor = "Intel" | "AMD" | "Arm";

/** The starts of the names of PMUs and events that only one vendor has. */
const MARKS: readonly [Vendor, RegExp][] = [
  ["Arm", /^(armv\d_|arm_|apple_|(l1[di]|l2d|l3d|ll)_cache|stall_(front|back)end|br_mis_pred)/],
  ["AMD", /^(amd_|l3_lookup_state\.|l3_comb_clstr_state\.|l2_cache_req_stat\.|(ls|ex|de|bp)_\w)/],
  [
    "Intel",
    /^(cpu_(core|atom)$|(longest_lat_cache|inst_retired|cpu_clk_unhalted|l2_rqsts|mem_load_\w+|cycle_activity)\.|unc_|uncore_)/,
  ],
];

export function vendorOf(events: readonly EventName[]): Vendor | undefined {
  return MARKS.find(([, mark]) =>
    events.some(({ pmu, name }) => mark.test(pmu) || mark.test(name)),
  )?.[0];
}
