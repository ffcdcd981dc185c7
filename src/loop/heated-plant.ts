import type { MachineDescription } from "../../hw/contract/description.js";
import { joulesOf } from "../../hw/contract/energy.js";
import type { Observation } from "../../hw/contract/observation.js";
import { celsiusAfter } from "../../hw/contract/thermal.js";
import type { Plant } from "./plant.js";

/** Any plant, with the chip's temperature in its samples. Memory is not on the chip. It runs once. */
export function heated(
  plant: Plant<Observation>,
  { thermal }: MachineDescription,
): Plant<Observation> {
  let celsius = thermal.ambientCelsius;
  return {
    async runEpoch() {
      const observation = await plant.runEpoch();
      if (!observation) return undefined;
      const { sample } = observation;
      const { energy, seconds } = sample;
      const joules = energy.joules - joulesOf(energy.parts.memory);
      if (seconds > 0) celsius = celsiusAfter(thermal, celsius, joules / seconds, seconds);
      return { ...observation, sample: { ...sample, temperature: { celsius } } };
    },
    apply: (command) => plant.apply(command),
    close: () => plant.close?.(),
  };
}
