// A dead-block predictor that lets lines bypass the LLC, for the cores whose lines mostly die unused.
import { map } from "rxjs";
import { allocating, defineMonitor, definePolicy, defineReplacement } from "waykeeper";
import * as z from "zod";

const deaths = defineMonitor({
  id: "deaths",
  summary: "Each core's evicted lines, and those among them that never had a hit",
  reading: z.object({ evicted: z.int(), unused: z.int() }),
  create({ sets, ways, cores }) {
    const wasHit = new Uint8Array(sets * ways);
    const counts = Array.from({ length: cores }, () => ({ evicted: 0, unused: 0 }));
    return {
      access({ set, way, isHit, isDemand }) {
        if (isHit && isDemand) wasHit[set * ways + way] = 1;
      },
      evict({ core, set, way }) {
        counts[core].evicted++;
        counts[core].unused += 1 - wasHit[set * ways + way];
        wasHit[set * ways + way] = 0;
      },
      read: (core) => counts.splice(core, 1, { evicted: 0, unused: 0 })[0],
    };
  },
});

const predictor = defineReplacement({
  id: "predictor",
  summary: "LRU, which a miss bypasses if its instruction's last lines died unused",
  settings: z.object({ cores: z.array(z.int()).default([]).describe("Those that may bypass") }),
  create({ sets, ways, random, settings }) {
    const lines = Array.from({ length: sets * ways }, () => ({ usedAt: 0, filledBy: -1 }));
    const deadInARow = new Uint8ClampedArray(4096);
    const signature = (core: number, pc: number): number => (pc + 977 * core) % 4096;
    let [now, mayBypass] = [0, settings.cores];
    return {
      hit({ set, way, isDemand }) {
        const line = lines[set * ways + way];
        if (isDemand && line.filledBy >= 0) deadInARow[line.filledBy] = 0;
        Object.assign(line, { usedAt: ++now }, isDemand && { filledBy: -1 });
      },
      fill({ core, set, way, pc, isDemand }) {
        lines[set * ways + way] = { usedAt: ++now, filledBy: isDemand ? signature(core, pc) : -1 };
      },
      victim({ core, set, pc, isDemand }, candidates) {
        // One miss in 32 is kept all the same, so that an instruction can show that it has changed.
        const isDead = isDemand && deadInARow[signature(core, pc)] > 8 && random() > 1 / 32;
        if (isDead && mayBypass.includes(core)) return -1;
        const at = (way: number): (typeof lines)[number] => lines[set * ways + way];
        const oldest = candidates.reduce((a, b) => (at(b).usedAt < at(a).usedAt ? b : a));
        if (at(oldest).filledBy >= 0) deadInARow[at(oldest).filledBy]++;
        return oldest;
      },
      configure({ cores }) {
        mayBypass = cores;
      },
    };
  },
});

export default definePolicy({
  id: "dead-block",
  summary: "Lets a core's predicted dead lines bypass, once nine in ten of its lines die unused",
  hardware: { monitors: [deaths], replacement: predictor },
  signals: ({ machine }) =>
    // A handful of evictions says little, so the divisor starts above 0.
    map(({ cores }) =>
      cores.map(({ deaths }) => deaths.unused / (deaths.evicted + machine.llc.ways)),
    ),
  statechart: () =>
    allocating<number[], number[]>({
      initial: [],
      // Bypassing lowers the share itself, so a core keeps its right down to one in two.
      allocate: (dead, last) =>
        [...dead.keys()].filter((i) => dead[i] > (last.includes(i) ? 0.5 : 0.9)),
      commands: (cores) => [{ type: "configure", id: "predictor", settings: { cores } }],
    }),
});
