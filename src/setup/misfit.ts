import { PRIVATE_LEVELS } from "../../hw/contract/description.js";
import type { Hardware } from "../../hw/contract/hardware.js";
import { enforcers } from "../../hw/enforcement/catalogue.js";
import { differsAmongCores } from "../../hw/feasibility/machine.js";
import { builtInMonitor } from "../../hw/monitors/catalogue.js";
import { InputError } from "../base/errors.js";
import { commandOf } from "../inputs/machines/machine.js";
import { whyNotOnCurves } from "../plants/curves/monitors.js";
import type { ControlPlan } from "./control.js";

/** A machine that is possible may still not give a policy or a monitor what it needs. */
export function refuseMisfit(plan: ControlPlan, id: string, hardware: Hardware): void {
  const { cores, llc, enforcement } = plan.machine;
  if (commandOf(hardware) === "way-quotas" && cores > llc.ways) {
    throw new InputError(
      `${cores} cores cannot each have a way of a partitioned LLC with ${llc.ways} ways. Set llc.ways to ${cores} or more, ` +
        `or replace ${id} with a policy that shares ways, such as kpart or vantage`,
    );
  }
  const hasRanges = enforcement && enforcers[enforcement].commands.includes("set-ranges");
  const watcher = plan.monitors.find((monitor) => {
    const watchesSets = builtInMonitor(monitor)?.watchesSets;
    return typeof watchesSets === "function" ? watchesSets(plan.machine) : watchesSets;
  });
  if (watcher && (hasRanges || llc.array === "zcache")) {
    throw new InputError(
      `the monitor ${watcher} needs each line in the set that its address names, which ${hasRanges ? enforcement : "a zcache"} does not give it`,
    );
  }
  for (const monitor of plan.monitors) {
    const isUnlike = PRIVATE_LEVELS.some((level) => differsAmongCores(plan.machine, level));
    if (isUnlike && builtInMonitor(monitor)?.watchesPrivateCaches?.(plan.machine)) {
      throw new InputError(
        `the monitor ${monitor} needs private caches of the same shape in all cores`,
      );
    }
    const lack = builtInMonitor(monitor)?.whyNot?.(plan.machine);
    if (lack) throw new InputError(`the monitor ${monitor} ${lack}`);
  }
  const reason = plan.on === "curves" && whyNotOnCurves(plan, hardware);
  if (reason) {
    throw new InputError(
      `policy ${id} cannot run on curves: ${reason}. Give it traces or workloads`,
    );
  }
}
