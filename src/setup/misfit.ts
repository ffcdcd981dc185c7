import type { Hardware } from "../../hw/contract/hardware.js";
import { enforcers } from "../../hw/enforcement/catalogue.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import { adaptiveRuleOf } from "../../hw/replacement/llc-rules.js";
import { InputError } from "../base/errors.js";
import { commandOf } from "../inputs/machines/machine.js";
import { whyNotOnCurves } from "../plants/curves/monitors.js";
import type { Job } from "./job.js";

/** A machine that is possible may still not give a policy or a monitor what it needs. */
export function refuseMisfit(job: Job, id: string, hardware: Hardware): void {
  const { cores, llc, enforcement } = job.machine;
  if (commandOf(hardware) === "way-quotas" && cores > llc.ways) {
    throw new InputError(
      `${cores} cores cannot each have a way of a partitioned LLC with ${llc.ways} ways. Set llc.ways to ${cores} or more, ` +
        `or replace ${id} with a policy that shares ways, such as kpart or vantage`,
    );
  }
  const hasRanges = enforcement && enforcers[enforcement].commands.includes("set-ranges");
  const watcher = job.monitors.find((monitor) => monitors[monitor].watchesSets);
  if (watcher && (hasRanges || llc.array === "zcache")) {
    throw new InputError(
      `the monitor ${watcher} needs each line in the set that its address names, which ${hasRanges ? enforcement : "a zcache"} does not give it`,
    );
  }
  const { duels, canRest } = adaptiveRuleOf(job.machine) ?? {};
  const idle = job.monitors.find(
    (id) => (id === "duel" && !duels) || (id === "shadow-policy" && !canRest),
  );
  if (idle) {
    const rules = idle === "duel" ? "dip, tadip, drrip or ta-drrip" : "freq-lru or wong-baer";
    throw new InputError(
      `the monitor ${idle} needs ${rules} replacement, and the LLC has ${llc.replacement}`,
    );
  }
  const reason = "curves" in job.inputs[0] && whyNotOnCurves(job, hardware);
  if (reason) {
    throw new InputError(
      `policy ${id} cannot run on curves: ${reason}. Give it traces or workloads`,
    );
  }
}
