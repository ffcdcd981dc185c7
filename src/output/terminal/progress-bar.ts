import type { Progress } from "../../loop/progress.js";

/** A check counts its runs, where a simulation counts instructions. A sweep says more. */
type Shown =
  | Progress
  | ({ readonly fraction: number } & ({ readonly runs: number } | { readonly text: string }));

const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

/** Does the work under a progress bar, which shows only when standard error is a terminal. */
export async function withProgressBar<Value>(
  work: (onProgress: (progress: Shown) => void) => Promise<Value>,
): Promise<Value> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === "dumb") return work(() => {});
  const startedAt = performance.now();
  let drawnAt = startedAt;
  try {
    return await work((progress) => {
      if (performance.now() - drawnAt < REDRAW_MS) return;
      drawnAt = performance.now();
      const line = progressLine(progress, (drawnAt - startedAt) / 1000);
      stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    });
  } finally {
    stderr.write(CLEAR_LINE);
  }
}

export function progressLine(progress: Shown, seconds: number): string {
  const { fraction } = progress;
  const rate =
    "text" in progress
      ? progress.text
      : "runs" in progress
        ? `${(progress.runs / seconds).toFixed(0)} runs/s`
        : `${(progress.instructions / seconds / 1e6).toFixed(1)} M instructions/s`;
  // The length of a pipe is not known.
  if (fraction === 0) return rate;
  const bar = "█".repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
  const left = Math.ceil((seconds * (1 - fraction)) / fraction);
  const time = left < 120 ? `${left} s` : `${Math.round(left / 60)} min`;
  return `${bar} ${Math.floor(fraction * 100)}%  ${rate}  ${time} left`;
}
