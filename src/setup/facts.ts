import { type CacheDescription, PRIVATE_LEVELS } from "../../hw/contract/description.js";
import { counted, formatCount, formatSize } from "../base/settings/quantities.js";
import type { Job } from "./job.js";

/** The machine and the method, as terms and their texts. */
export function machineFacts({
  machine,
  warmup,
  seed,
}: Pick<Job, "machine" | "warmup" | "seed">): [string, string][] {
  const { cores, core, llc, memory, line, branches, paging } = machine;
  const privateCaches = PRIVATE_LEVELS.flatMap((level) => {
    const cache = machine[level];
    return cache ? `${level.toUpperCase()} ${cacheText(cache)}` : [];
  });
  const pipeline = [
    `${core.width}-wide`,
    `window of ${core.rob}`,
    ...(core.registers ? [counted(core.registers, "register")] : []),
    `${core.mshrs} MSHRs`,
    `${branches.predictor} branch predictor`,
  ];
  const pages = `${paging.pages} pages, ${paging.tlbs ? "TLBs and page walks" : "free translation"}`;
  const paged: [string, string][] =
    paging.tlbs || paging.pages === "scattered" ? [["paging", pages]] : [];
  const dram = [
    ...(memory.banks > 0 ? [counted(memory.banks, "bank")] : []),
    ...(memory.rowBytes > 0 ? [`rows of ${formatSize(memory.rowBytes)}`] : []),
    ...(memory.reads === "conventional" ? [] : [`destructive reads, ${memory.reads}`]),
    ...(memory.embedded ? ["embedded"] : []),
  ];
  return [
    ["cores", `${cores} at ${core.mhz} MHz, ${pipeline.join(", ")}`],
    ["private", privateCaches.join("; ") || "no caches"],
    ["LLC", `${cacheText(llc)}, ${llc.inclusion}, ${line} B lines`],
    ...paged,
    ["memory", [`${memory.latencyNs} ns`, `${memory.gbPerSecond} GB/s`, ...dram].join(", ")],
    ["energy", "illustrative constants, unless set under energy"],
    ["method", `${warmup ? `warm-up of ${formatCount(warmup)}` : "cold start"}, seed ${seed}`],
  ];
}

function cacheText(cache: CacheDescription & { prefetcher?: string }): string {
  return [
    `${formatSize(cache.size)} ${cache.ways}-way`,
    cache.replacement !== "lru" && cache.replacement,
    cache.writePolicy !== "write-back" && cache.writePolicy,
    !cache.writeAllocate && "no-write-allocate",
    cache.prefetcher && cache.prefetcher !== "none" && `with ${cache.prefetcher} prefetch`,
  ]
    .filter(Boolean)
    .join(" ");
}
