import type { Policy } from "../../../../controllers/definition/policy.js";
import { flatten, type Setting } from "../../../base/settings/settings.js";
import { machineSchema } from "../../../inputs/machines/machine-schema.js";
import { readControl } from "../../../inputs/machines/resctrl.js";
import { parameterPaths, readParameters } from "../../../setup/control.js";

/** What a resctrl tree says of its machine, and of the classes and masks that a policy may use there. */
export function serverSettings(folder: string, policy: Policy): Setting[] {
  const { width, bytesPerBit, bandwidth, mostGroups, leastBits } = readControl(folder, "L3");
  const usual = machineSchema.parse({}).llc;
  const machine = {
    llc: { ways: width, size: width * (bytesPerBit ?? usual.size / usual.ways) },
    ...(bandwidth?.unit === "percent" && {
      bandwidth: { least: bandwidth.least, step: bandwidth.step },
    }),
  };
  const paths = parameterPaths(policy, []);
  const defaults = paths.some((path) => /^policy\.(classes|minWays)$/.test(path))
    ? readParameters(policy, [])
    : {};
  // The default group takes one class.
  const bounds = [
    { name: "classes", value: mostGroups - 1, isPassed: Number(defaults.classes) > mostGroups - 1 },
    { name: "minWays", value: leastBits, isPassed: Number(defaults.minWays) < leastBits },
  ];
  const origin = `--resctrl ${folder}`;
  return [
    ...flatten(machine, () => origin),
    ...bounds
      .filter(({ isPassed }) => isPassed)
      .map(({ name, value }) => ({ path: `policy.${name}`, value, origin })),
  ];
}
