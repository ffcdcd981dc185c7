// SRRIP as a user would write it, from Jaleel et al.'s description.
import { definePolicy, defineReplacement } from "waykeeper";

const DISTANT = 3;

export const mySrrip = defineReplacement({
  id: "my-srrip",
  summary: "Evicts the line with the longest predicted wait",
  create({ sets, ways }) {
    const waits = new Uint8Array(sets * ways);
    return {
      hit({ set, way, isDemand }) {
        if (isDemand) waits[set * ways + way] = 0;
      },
      fill({ set, way }) {
        waits[set * ways + way] = DISTANT - 1;
      },
      victim({ set }, candidates) {
        for (;;) {
          for (const way of candidates) if (waits[set * ways + way] === DISTANT) return way;
          for (const way of candidates) waits[set * ways + way]++;
        }
      },
    };
  },
});

export default definePolicy({
  id: "my-srrip",
  summary: "SRRIP",
  hardware: { replacement: mySrrip },
});
