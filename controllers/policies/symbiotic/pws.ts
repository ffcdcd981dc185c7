import { definePolicy } from "../../definition/policy.js";
import { l1Resizing } from "./l1-resizing.js";
import { SELECTION_PROMISES, selectionParameters, selectWays } from "./way-selection.js";

export const pws = definePolicy({
  id: "pws",
  summary:
    "Gates L1D ways where most accesses gain for each added miss, within one allowance for all",
  notes: [
    "As printed, the source tests before it steps, and so overshoots; `strict` follows its equation.",
    "Traffic is what would leave full L1Ds, by the shadow tags. With an L2, that is where it goes.",
    "A core keeps one way. A way with no hits goes first, at the core with more accesses.",
  ],
  ...l1Resizing(selectionParameters, ({ cores, full, parameters }) =>
    selectWays(cores, full, parameters),
  ),
  promises: SELECTION_PROMISES,
});
