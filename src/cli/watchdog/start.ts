import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { timeoutSeconds } from "../../loop/policy-timeout.js";
import { StepBeacon, showStepsOn } from "../../loop/step-beacon.js";
import { BEAT_MS, HANDLE, type WatchdogData, type Watched } from "./shared.js";

/** Keeps a user's code that loops on the main thread from hanging the command. */
export function startWatchdog(fail: Watched["fail"]): void {
  // A bad value is refused here, where its message reaches the user.
  timeoutSeconds(1);
  if (!process.features.inspector) return;
  const beacon = new StepBeacon();
  const workerData: WatchdogData = {
    beacon: beacon.memory,
    beats: new Int32Array(new SharedArrayBuffer(4)),
  };
  let restores: (() => void)[] = [];
  const watched: Watched = {
    fail,
    releaseSignals() {
      for (const name of ["SIGINT", "SIGTERM"] as const) {
        const listeners = process.listeners(name);
        process.removeAllListeners(name);
        restores.push(...listeners.map((listener) => () => process.once(name, listener)));
      }
    },
  };
  Object.defineProperty(globalThis, HANDLE, { value: watched });
  setInterval(() => {
    Atomics.add(workerData.beats, 0, 1);
    for (const restore of restores) restore();
    restores = [];
  }, BEAT_MS).unref();
  showStepsOn(beacon);
  const file = createRequire(import.meta.url).resolve("#watchdog");
  // The command works without it, so a thread that cannot start is no error.
  new Worker(file, { workerData, execArgv: [] }).on("error", () => {}).unref();
}
