import { withSetting } from "../observation/bench.js";
import { lateChanges, rowsAt } from "../observation/motion.js";
import { lastPart, type Property, steady } from "../observation/property.js";
import { describeSwing, seriesOf, swingsOf } from "../observation/swing.js";

export const noise: Property = {
  summary: "Small noise causes little reconfiguration",
  holdsAtRest: true,
  staging: (tolerances) => ({ ...steady(tolerances), noise: tolerances.noise }),
  async judge(bench, request) {
    const { steps, setup, error } = await bench.record(request);
    if (error) throw error;
    const samples = steps.map(({ sample }) => sample);
    const watched = lastPart(samples, 1 / 2);
    const allowed = bench.tolerances.changes * watched.length;
    const noisy = lateChanges(samples);
    if (noisy.length <= allowed) return undefined;
    const quiet = lateChanges(await bench.samples(withSetting(request, "plant.noise", 0)));
    if (noisy.length - quiet.length <= allowed) return undefined;
    return () => {
      const swing = swingsOf(seriesOf(watched, setup.machine.line));
      const counts = `in ${noisy.length} of ${watched.length} epochs under noise, and in ${quiet.length} without`;
      const rows = rowsAt(steps, noisy, setup.machine.line);
      return { summary: `moves ${describeSwing(swing)}, ${counts}`, swing, rows };
    };
  },
};
