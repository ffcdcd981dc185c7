import { Hierarchy } from "../../hw/cache/hierarchy.js";
import { SharedCache } from "../../hw/cache/shared-cache.js";
import { Core } from "../../hw/core/core.js";
import { Actuator } from "../../hw/machine/actuator.js";
import { Memory } from "../../hw/memory/memory.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import { Random } from "../../hw/random.js";
import { halves, machineWith, NO_PRIVATE_CACHES, times } from "./machine.js";

/** The real caches without cores, so that a test decides the order of the accesses. */
export function buildCaches(description, monitorIds = ["umon"]) {
  const memory = new Memory(description);
  const llc = new SharedCache(description, memory, new Random(1, 3));
  const cores = times(description.cores, (core) => new Hierarchy(description, llc, core, 1));
  const pipelines = cores.map((caches) => new Core(description, caches));
  const attached = monitorIds.map((id) =>
    monitors[id].create(description, { llc, cores, pipelines }, new Random(1)),
  );
  const actuator = new Actuator(description, pipelines, llc, memory);
  const read = (core = 0) =>
    Object.assign({}, ...attached.map((each) => each.readCore?.(core) ?? each.readChip()));
  const lineOf = (address: bigint) => halves(address | BigInt(description.line - 1));
  return {
    llc,
    cores,
    lineOf,
    apply: (command, now = 0) => actuator.apply(command, now),
    read,
    umon: (core = 0) => read(core).umon,
    counts: (core = 0) => ({
      ...cores[core].counts(),
      llc: { ...llc.counters[core] },
      memory: { ...memory.counters[core] },
    }),
    /** Loads a line by its number, and says whether the LLC had it. */
    load(core: number, line: number) {
      const before = llc.misses;
      cores[core].dataSide.read(...lineOf(BigInt(line * description.line)), 0);
      return llc.misses === before;
    },
    holds(core: number, line: number) {
      const [tag, high] = lineOf(BigInt(line * description.line));
      return llc.array.find(llc.array.setOf(tag, high), tag, high, core) >= 0;
    },
  };
}

/** An LLC alone, with exact shadow tags. */
export function buildLlc({ sets = 1, ways, cores = 1, enforcement, settings = {}, monitors }) {
  const llc = { size: sets * ways * 64, ways };
  const all = { ...NO_PRIVATE_CACHES, llc, "umon.sets": "all", ...settings };
  return buildCaches(machineWith(all, cores, enforcement), monitors);
}

/** Makes one access, and gives the time at which it is done. */
export function perform(caches, { core, kind, address }, now) {
  const { instructionSide, dataSide } = caches.cores[core];
  if (kind === "store") return dataSide.write(...caches.lineOf(address), now);
  return (kind === "fetch" ? instructionSide : dataSide).read(...caches.lineOf(address), now);
}
