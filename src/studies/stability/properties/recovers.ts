import type { Sample } from "../../../../hw/contract/sample.js";
import { percent } from "../../../base/settings/quantities.js";
import { programsIn } from "../../../setup/request.js";
import { watchedInLastPhase } from "../observation/phases.js";
import {
  changing,
  type Finding,
  type Property,
  watchedAfterChange,
} from "../observation/property.js";
import { relativeSpeed, speedError } from "../observation/speed.js";
import { describeRanges, MOST_SHOWN, seriesOf } from "../observation/swing.js";

const STANDARD_ERRORS = 3;

export const recovers: Property = {
  summary:
    "After a phase change it gets back to about the speed that it has when it starts in that phase",
  hasLongRuns: true,
  weight: 3,
  staging: changing,
  async judge(bench, request) {
    const all = await bench.samples(request);
    const changed = watchedAfterChange(bench, all);
    const { atEnd: fresh, asOld } = await watchedInLastPhase(bench, request, all.length);
    const speed = relativeSpeed(changed, fresh);
    // Workloads draw other random numbers in the two runs, where curves are exact.
    const isDrawn = request.cores?.flatMap(programsIn).some((program) => !("curves" in program));
    const chance = isDrawn
      ? STANDARD_ERRORS * Math.hypot(speedError(changed), speedError(asOld))
      : 0;
    const best = Math.max(speed, relativeSpeed(changed, asOld));
    const margin = best + chance - (1 - bench.tolerances.loss);
    if (margin >= 0) return margin;
    return async () =>
      finding(changed, fresh, speed, (await bench.record(request)).setup.machine.line);
  },
};

function finding(
  changed: readonly Sample[],
  fresh: readonly Sample[],
  speed: number,
  line: number,
): Finding {
  const [ours, theirs] = [changed, fresh].map((samples) => seriesOf(samples, line));
  const text = (series: typeof ours): string[] => series.map((one) => describeRanges([one], "to"));
  const differing = [...ours.keys()].filter((i) => text(ours)[i] !== text(theirs)[i]);
  const [stuck, reached] = [ours, theirs].map((series) =>
    describeRanges(
      series.filter((_, i) => differing.includes(i)),
      "to",
    ),
  );
  const where = differing.length > 0 ? `: it stays at ${stuck}, against ${reached}` : "";
  const row = (
    run: string,
    samples: readonly Sample[],
    setting: string,
  ): Finding["rows"][number] => {
    const { epoch, cores } = samples[samples.length - 1];
    const ipcs = cores.slice(0, MOST_SHOWN).map(({ ipc }) => ipc.toFixed(3));
    return { run, epoch, setting, IPC: ipcs.join(" ") };
  };
  return {
    summary: `has ${percent(speed)} of the speed after a phase change that it has when it starts in that phase${where}`,
    rows: [row("after the change", changed, stuck), row("from the start", fresh, reached)],
  };
}
