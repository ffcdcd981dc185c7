// Watches the main thread while it runs a user's code.
import { writeSync } from "node:fs";
import { Session } from "node:inspector";
import { workerData } from "node:worker_threads";
import { StepBeacon } from "../../loop/step-beacon.js";
import { watchSteps } from "../../loop/step-watch.js";
import { BEAT_MS, HANDLE, type WatchdogData, type Watched } from "./shared.js";

const { beacon, beats }: WatchdogData = workerData;

/** Only the inspector can make a busy thread run something else. */
function call<Name extends keyof Watched>(name: Name, ...args: Parameters<Watched[Name]>): void {
  const session = new Session();
  session.connectToMainThread();
  session.post("Runtime.evaluate", { expression: `${HANDLE}.${name}(...${JSON.stringify(args)})` });
  session.disconnect();
}

let [seen, released] = [-1, -1];
setInterval(() => {
  const count = Atomics.load(beats, 0);
  if (count === seen && count !== released) {
    released = count;
    call("releaseSignals");
  }
  seen = count;
}, 2 * BEAT_MS);

watchSteps(new StepBeacon(beacon), {
  // This thread's own streams go through the main one.
  onSlow: (warning) => writeSync(2, `waykeeper: warning: ${warning}.\n`),
  onStuck: (reason) => call("fail", reason),
});
