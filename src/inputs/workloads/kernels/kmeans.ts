import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { both, R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

const DOUBLE = 8;

const parameters = z.object({
  size: footprint(3 * MIB, "The points"),
  features: z.int().min(1).max(128).default(8).describe("Doubles in a point"),
  clusters: z.int().min(1).max(4096).default(4).describe("Centres that each point is held against"),
});

function pointsOf({ size, features }: z.output<typeof parameters>): number {
  return Math.floor(size / (DOUBLE * features));
}

export const kmeans = defineWorkload({
  id: "kmeans",
  summary:
    "Rounds of k-means: it streams its points past a few centres, and sums them in shared totals",
  parameters,
  loopOf: (given) => ({
    iterations: pointsOf(given),
    instructions: (from, to) =>
      (to - from) * (given.clusters * (5 * given.features + 3) + 4 * given.features),
  }),
  tableBytesOf: (parameters) => 4 * pointsOf(parameters),
  *run(cpu, given, random): Steps {
    const { features, clusters } = given;
    const row = features * DOUBLE;
    const points = cpu.allocate(pointsOf(given) * row);
    const [centres, totals] = [cpu.allocate(clusters * row), cpu.allocate(clusters * row)];
    const nearest = new Uint16Array(pointsOf(given)).map(() => random.below(clusters));
    const [first, end] = cpu.shareOf(pointsOf(given));
    for (let point = first; ; point = point + 1 < end ? point + 1 : first) {
      for (let centre = 0; centre < clusters; centre++) {
        for (let at = 0; at < row; at += DOUBLE) {
          cpu.enter(0);
          cpu.load(points + point * row + at, R.A);
          cpu.load(centres + centre * row + at, R.B);
          cpu.compute(2, R.C, both(R.A, R.B));
          cpu.branch(1, at + DOUBLE < row);
        }
        cpu.branch(3, centre + 1 < clusters);
        if (cpu.mustYield) yield;
      }
      for (let at = 0; at < row; at += DOUBLE) {
        cpu.enter(1);
        cpu.load(totals + nearest[point] * row + at, R.A);
        // The store stands in the branch's delay slot.
        cpu.branch(2, at + DOUBLE < row);
        cpu.store(totals + nearest[point] * row + at);
      }
      if (cpu.mustYield) yield;
    }
  },
});
