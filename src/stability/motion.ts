import type { Sample } from "../../hw/contract/sample.js";
import { changeBetween } from "../experiments/change.js";
import type { Step } from "./bench.js";
import type { Finding } from "./property.js";
import { lastPart } from "./property.js";
import { amount, describeSwing, MOST_SHOWN, moving, seriesOf, swingsOf } from "./swing.js";

const MOST_ROWS = 6;

/** The epochs that ran under another setting than the one before. */
export function changesIn(samples: readonly Sample[]): number[] {
  return samples.flatMap((sample, i) =>
    i > 0 && changeBetween(samples[i - 1], sample).isAny ? sample.epoch : [],
  );
}

export function lateChanges(samples: readonly Sample[]): number[] {
  return changesIn(lastPart(samples, 1 / 2));
}

/** The shortest period of a sequence that holds at least three. */
export function periodOf(keys: readonly string[]): number | undefined {
  for (let period = 1; 3 * period <= keys.length; period++) {
    if (keys.every((key, i) => i < period || key === keys[i - period])) return period;
  }
  return undefined;
}

/** What a controller does in a long, steady run, given that it had not settled in time. */
export function describeMotion(steps: readonly Step[], line: number, timeToAct: number): Finding {
  const samples = steps.map(({ sample }) => sample);
  const changes = changesIn(samples);
  const late = lastPart(samples, 1 / 2);
  const lately = changesIn(late);
  const watched = lately.length > 0 ? late : samples.slice(timeToAct - 1);
  const swing = swingsOf(seriesOf(watched, line));
  const range = describeSwing(swing);
  const rows = rowsAt(
    steps,
    changes.filter((epoch) => epoch >= timeToAct),
    line,
  );

  const period = periodOf(keysOf(late, swing.length === 0));
  if (period && period > 1)
    return { summary: `cycles ${range}, period ${period}`, period, swing, rows };
  const half = late[0].epoch;
  if (lately.length === 0) {
    return {
      summary: `still moves ${range} after ${timeToAct} epochs, and rests from epoch ${changes.at(-1)}`,
      swing,
      rows,
    };
  }
  // Its first moves are no retries, so the stretches compared start after those.
  const [early, last] = [half / 4, samples.length - half / 2].map(
    (from) => changes.filter((epoch) => epoch >= from && epoch < from + half / 2).length,
  );
  const counts = `${early} changes in the ${half / 2} epochs from ${half / 4}, and ${last} in the last ${half / 2}`;
  const summary =
    2 * last <= early
      ? `keeps retrying ${range}, ever more rarely: ${counts}`
      : `keeps moving ${range}, with no period: ${lately.length} changes in the last ${late.length} epochs`;
  return { summary, swing, rows };
}

/** Ways that are picked at random never repeat, so masks count only where nothing else moves. */
function keysOf(samples: readonly Sample[], withMasks: boolean): string[] {
  return samples.map(({ mhz, active, cores }) =>
    JSON.stringify([
      mhz,
      active,
      cores.map((core) => [core.ways, core.active, withMasks && core.mask]),
    ]),
  );
}

/** The first few of these epochs: the state in which each began, what moves, and each core's IPC. */
export function rowsAt(
  steps: readonly Step[],
  epochs: readonly number[],
  line: number,
): Finding["rows"] {
  const shown = epochs.slice(0, MOST_ROWS);
  if (shown.length === 0) return [];
  const samples = shown.map((epoch) => steps[epoch].sample);
  const all = seriesOf(samples, line);
  const parts = (moving(all).length > 0 ? moving(all) : all.slice(0, 1)).slice(0, MOST_SHOWN);
  return samples.map(({ epoch, cores }, i) => ({
    epoch,
    ...Object.fromEntries(parts.map(({ part, unit, values }) => [part, amount(values[i], unit)])),
    IPC: cores
      .slice(0, MOST_SHOWN)
      .map(({ ipc }) => ipc.toFixed(3))
      .join(" "),
    state: steps[epoch - 1]?.state ?? "",
  }));
}
