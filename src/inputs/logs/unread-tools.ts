/** Output that is easily taken for a log of ours to read, and what to record in its place. */
const UNREAD: readonly { readonly mark: RegExp; readonly advice: string }[] = [
  {
    mark: /Performance counter stats|^(<not \w+>|\d+)[,;][^,;]*[,;][\w/:-]*(cycles|instructions|misses|task-clock)|^\{\s*"counter-value"/m,
    advice: "the totals of perf stat, with no intervals. Record with -I, as in perf stat -I 1000",
  },
  {
    mark: /^\s*(CORE|PID)\b.*\b(MISSES|LLC\[(KB|%)\]|MBL\[)/m,
    advice:
      "a screen of pqos without its TIME lines, so its intervals have no length. Record with pqos -m all:CPUS -u csv -o FILE",
  },
  {
    mark: /Mem (Read|Write) \(MB\/s\)|\bCh\d+Read\b|PCIRdCur/,
    advice:
      "the output of Intel's pcm-memory or pcm-pcie, which have nothing of cores or caches. Record with pcm -csv=FILE",
  },
  {
    mark: /^# *(HWThreads|Cores|GID)\b|^STRUCT,Info,|^TABLE,Group \d/m,
    advice:
      "the output of likwid-perfctr. Record with perf stat -I, or copy its counts into a plain table with time_s, core, instructions and llc_misses",
  },
  {
    mark: /^# zsim stats/m,
    advice:
      "the statistics of zsim. Write the records of its zsim.h5 as a plain table with epoch, core, instructions, cycles and llc_misses",
  },
  {
    mark: /\*\*\* ChampSim Multicore/,
    advice:
      "the output of ChampSim, which has no misses by interval. Give its traces to run --trace",
  },
  {
    mark: /Busy%\s+Bzy_MHz/,
    advice: "the output of turbostat, which has nothing of caches. Record with perf stat -I",
  },
];

/** What a file is that starts with this text, and what to do. Undefined if no tool is recognised. */
export function adviceOn(start: string): string | undefined {
  return UNREAD.find(({ mark }) => mark.test(start))?.advice;
}
