// What it saves to run the first stage once for all policies of a mix.
import { sum } from "../../hw/contract/counts.js";
import { processorSeconds, report, waykeeper } from "./measure.js";
import { prepareTraces } from "./traces.js";

const POLICIES = ["lru", "static", "ucp", "mlp-dcp", "keeper", "pipp", "ta-drrip", "pcp"];

export const segmentParts = {
  async "eight-policies"() {
    const { din, champsim } = await prepareTraces();
    const mixes = {
      "the built-in mix": ["--instructions", "8M"],
      "din beside xz": ["--trace", din, "--trace", champsim, "--instructions", "25M"],
    };
    for (const [name, mix] of Object.entries(mixes)) {
      const singles = [];
      const compares = [[], []];
      const runSingles = async () => {
        for (const policy of POLICIES)
          singles.push(await processorSeconds(waykeeper(["run", ...mix, "--policy", policy])));
      };
      // At the same time as those, so that both meet the same noise.
      const runCompares = async () => {
        const args = ["compare", ...mix, "--policy", `${POLICIES}`, "--jobs"];
        for (let round = 0; round < 2 || singles.length < POLICIES.length; round++)
          compares[round % 2].push(
            await processorSeconds(waykeeper([...args, `${1 + (round % 2)}`])),
          );
      };
      await Promise.all([runSingles(), runCompares()]);
      const [mean, onOne, onTwo] = [singles, ...compares].map((list) => sum(list) / list.length);
      const [one, two] = [onOne, onTwo].map((seconds) => (seconds / mean).toFixed(2));
      report(
        `Eight policies and the runs alone, on ${name}`,
        `${one} single runs of ${mean.toFixed(1)} s in processor time; ${two} on two threads`,
        "under 3",
        onOne < 3 * mean,
      );
    }
  },
};
