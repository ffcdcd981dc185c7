/** More than any machine has, and few enough to list. */
const MOST_CPUS = 2 ** 16;

/** The CPUs of a list as Linux writes it, such as `0-3,8`. Undefined for any other text. */
export function cpusInList(text: string): number[] | undefined {
  if (!/^\d+(-\d+)?(,\d+(-\d+)?)*$/.test(text)) return undefined;
  const ranges = text.split(",").map((range) => range.split("-").map(Number));
  if (ranges.some(([first, last = first]) => last < first || last >= MOST_CPUS)) return undefined;
  return ranges.flatMap(([first, last = first]) =>
    Array.from({ length: last - first + 1 }, (_, i) => first + i),
  );
}

/** From a list, or a name such as perf's `CPU3 web.slice`, PCM's `core3` or gem5's `system.cpu3`. */
export function cpusNamed(name: string): number[] | undefined {
  const [, cpu] = /(?:^|\.)(?:cpus?|cores?)(\d+)(?:$| |\.core$)/i.exec(name) ?? [];
  return cpusInList(cpu ?? name);
}
