import { definePolicy } from "../../definition/policy.js";
import { l1Resizing } from "./l1-resizing.js";
import { onRise, SELECTION_PROMISES, selectionParameters, selectWays } from "./way-selection.js";

export const lpPws = definePolicy({
  id: "lp-pws",
  summary: "pws that takes no step whose misses cost more power below than the way saves",
  notes: [
    "The source's algorithm keeps the harmful step and stops, while its text vetoes it: ours follows the text.",
    "Alone it leaves the LLC shared, as pws does. Within scr-wtt it sees each core's share.",
  ],
  ...l1Resizing(selectionParameters.extend({ onRise }), ({ cores, full, models, parameters }) =>
    selectWays(cores, full, { ...parameters, models }),
  ),
  promises: SELECTION_PROMISES,
});
