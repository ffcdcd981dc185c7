import { type CacheDescription, PRIVATE_LEVELS } from "../../hw/contract/description.js";
import { counted, formatCount, formatSize } from "../settings/quantities.js";
import type { Job } from "./job.js";

/** The machine and the method, as terms and their texts. */
export function machineFacts({
  machine,
  warmup,
  seed,
}: Pick<Job, "machine" | "warmup" | "seed">): [string, string][] {
  const { cores, core, llc, memory, line } = machine;
  const privateCaches = PRIVATE_LEVELS.flatMap((level) => {
    const cache = machine[level];
    return cache ? `${level.toUpperCase()} ${cacheText(cache)}` : [];
  });
  const width = `${core.width}-wide, window of ${core.rob}, ${core.mshrs} MSHRs`;
  const dram = [
    ...(memory.banks > 0 ? [counted(memory.banks, "bank")] : []),
    ...(memory.reads === "conventional" ? [] : [`destructive reads, ${memory.reads}`]),
    ...(memory.embedded ? ["embedded"] : []),
  ];
  return [
    ["cores", `${cores} at ${core.mhz} MHz, ${width}`],
    ["private", privateCaches.join("; ") || "no caches"],
    ["LLC", `${cacheText(llc)}, ${llc.inclusion}, ${line} B lines`],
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
