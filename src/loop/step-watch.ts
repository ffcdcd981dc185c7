import { TIMEOUT_VARIABLE, timeoutSeconds } from "./policy-timeout.js";
import type { StepBeacon } from "./step-beacon.js";

const LOOKS_PER_SECOND = 4;
const SLOW_SECONDS = 3;
const DEFAULT_TIMEOUT_SECONDS = 60;

interface Handlers {
  /** Names the run, as in "on zipf and loop". */
  readonly run?: string;
  onSlow(warning: string): void;
  onStuck(reason: string): void;
}

/** Watches another thread's steps, until the function that it gives is called. */
export function watchSteps(beacon: StepBeacon, { run, onSlow, onStuck }: Handlers): () => void {
  const limit = timeoutSeconds(DEFAULT_TIMEOUT_SECONDS);
  // Looks are counted, since the clock also runs while the process is suspended.
  let [last, looks] = [0, 0];
  const timer = setInterval(() => {
    const { step } = beacon;
    looks = step?.number === last ? looks + 1 : 0;
    last = step?.number ?? 0;
    const seconds = looks / LOOKS_PER_SECOND;
    const fault = `${step?.label}${run ? ` ${run}` : ""} has not returned for ${seconds} s`;
    if (seconds >= limit) {
      clearInterval(timer);
      onStuck(`${fault}, so it probably loops. For more time, set ${TIMEOUT_VARIABLE}`);
    } else if (seconds === SLOW_SECONDS) onSlow(`${fault}. It has ${limit} s, or press Ctrl-C`);
  }, 1000 / LOOKS_PER_SECOND);
  return () => clearInterval(timer);
}
