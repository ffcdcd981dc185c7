import { shipped } from "../suite/shipped.js";
import { workloads } from "./catalogue.js";

/** All that `--workload` can name: the generated programs, and then the recorded ones. */
export const namedWorkloads = [...workloads, ...shipped];
