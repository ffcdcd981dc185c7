import { LEVELS, type MachineDescription } from "./description.js";
import { setCount } from "./geometry.js";

export const LIMITS = {
  cores: 64,
  ways: 1024,
  partitionedWays: 64,
  cacheBytes: 2 ** 30,
} as const;

/** Why settings that are each in range do not make a machine together, if they do not. */
export function whyImpossible(machine: MachineDescription): string | undefined {
  return (
    geometryFault(machine) ??
    partitionFault(machine) ??
    inclusionFault(machine) ??
    dvfsFault(machine) ??
    reuseFault(machine) ??
    barrierFault(machine)
  );
}

function geometryFault(machine: MachineDescription): string | undefined {
  const { line } = machine;
  if (!Number.isInteger(Math.log2(line))) return `line is ${line}, but must be a power of two`;
  for (const level of LEVELS) {
    const cache = machine[level];
    if (!cache) continue;
    const sets = setCount(cache, line);
    if (Number.isInteger(sets)) continue;
    const setBytes = cache.ways * line;
    const nearest = [Math.floor(sets), Math.ceil(sets)].filter((count) => count > 0);
    return (
      `${level}.size is ${cache.size} bytes, which is not a whole number of sets of ` +
      `${cache.ways} ways × ${line} bytes. Change ${level}.ways, or set ${level}.size to a ` +
      `multiple of ${setBytes}, such as ${nearest.map((count) => count * setBytes).join(" or ")}`
    );
  }
  return undefined;
}

function partitionFault({ enforcement, cores, llc }: MachineDescription): string | undefined {
  if (enforcement === undefined) return undefined;
  if (llc.ways > LIMITS.partitionedWays) {
    return `llc.ways is ${llc.ways}, but the limit for a partitioned cache is ${LIMITS.partitionedWays} ways`;
  }
  if (cores > llc.ways) {
    return `${cores} cores cannot each have a way of a partitioned LLC with ${llc.ways} ways. Set llc.ways to ${cores} or more`;
  }
  return undefined;
}

function inclusionFault(machine: MachineDescription): string | undefined {
  if (machine.llc.inclusion !== "exclusive") return undefined;
  const above = machine.l2 ? "l2" : "l1d";
  if (machine[above]?.writePolicy === "write-back") return undefined;
  return `an exclusive LLC holds what a private cache evicts, so it needs a write-back ${above} above it`;
}

function dvfsFault({ dvfs: { mhz, volts }, core }: MachineDescription): string | undefined {
  if (volts.length !== mhz.length) {
    return `dvfs.volts has ${volts.length} values, but needs one for each of the ${mhz.length} in dvfs.mhz`;
  }
  if (mhz.some((point, i) => point <= mhz[i - 1])) return "dvfs.mhz must be in rising order";
  if (volts.some((point, i) => point < volts[i - 1])) {
    return "dvfs.volts must not fall as the frequency rises";
  }
  if (mhz.includes(core.mhz)) return undefined;
  return `core.mhz is ${core.mhz}, which is not in the table dvfs.mhz. Add it, or change core.mhz`;
}

function reuseFault({ reuse: { groups, samplers } }: MachineDescription): string | undefined {
  if (samplers === "exact" || samplers <= groups) return undefined;
  return `reuse.samplers is ${samplers}, but each needs one of the ${groups} reuse.groups to itself`;
}

function barrierFault({ barriers, cores }: MachineDescription): string | undefined {
  if (!barriers || barriers.length === cores) return undefined;
  return `barriers has ${barriers.length} values, but needs one for all cores or one for each of the ${cores}`;
}
