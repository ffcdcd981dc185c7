import { definePolicy } from "../../definition/policy.js";
import { l1Resizing } from "./l1-resizing.js";
import { selectionParameters, selectWays } from "./way-selection.js";

export const independentResizing = definePolicy({
  id: "independent-resizing",
  summary: "Each core gates its own L1D ways, within an allowance from its own traffic",
  notes: ["The source prints no rule for this baseline: ours is pws on each core alone."],
  ...l1Resizing(selectionParameters, ({ cores, full, parameters }) =>
    cores.flatMap((levels, core) => selectWays([levels], [full[core]], parameters)),
  ),
  promises: {
    keeps: ["legal", "deterministic", "settles", "recovers", "noise", "delay"],
  },
});
