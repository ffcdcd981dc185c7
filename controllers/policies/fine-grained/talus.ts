import { pipe } from "rxjs";
import { lackOfBypass } from "../../../hw/contract/schemes.js";
import { hullVertices, runningSums } from "../../allocators/hull.js";
import { definePolicy } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { type Histograms, withAgedHits } from "../../signals/umon-hits.js";
import { commandingFrom } from "../../statecharts/commanding.js";
import { arraySettings, linesIn, shareUnits, UNITS, vantageParameters } from "./units.js";

/** A share of the addresses behaves as a cache of size `smaller` would, and the rest as `larger`. */
interface Split {
  readonly share: number;
  readonly smaller: number;
  readonly larger: number;
}

/** The vertices of a curve's hull on either side of a size. */
export function splitAt(vertices: readonly number[], size: number): Split {
  const smaller = vertices.findLast((vertex) => vertex <= size) ?? 0;
  const larger = vertices.find((vertex) => vertex >= size) ?? smaller;
  return { share: larger > smaller ? (larger - size) / (larger - smaller) : 0, smaller, larger };
}

/** Takes the hits with 0, 1, … ways. */
export function hullOf(hits: readonly number[]): number[] {
  const vertices = hullVertices(hits);
  return hits.map((_, size) => {
    const { share, smaller, larger } = splitAt(vertices, size);
    return hits[larger] - share * (hits[larger] - hits[smaller]);
  });
}

export const talus = definePolicy({
  id: "talus",
  summary: "Splits each core's addresses over two partitions, so that its miss curve has no cliff",
  credit: "Beckmann and Sanchez, Talus: A Simple Way to Remove Cliffs in Cache Performance",
  notes: [
    "We had its formulas at second hand, and use no safety margin.",
    "Our curves reach four times the LLC's size, with a point for each way.",
    "Ours shares the LLC greedily on the hulls, in Vantage's units. A partition with no lines bypasses it.",
  ],
  parameters: vantageParameters,
  hardware: ({ array }) => ({
    monitors: ["deep-umon"],
    enforcement: "vantage",
    settings: arraySettings(array),
  }),
  refuse: ({ machine }) => lackOfBypass(machine)?.replace(/^/, "it "),
  signals: ({ parameters }) =>
    pipe(
      having("deep-umon"),
      withAgedHits(parameters.decay, (hits) => hits, "deep-umon"),
    ),
  statechart({ machine, parameters: { unmanaged } }) {
    const { cores, llc } = machine;
    return commandingFrom(Array(cores).fill(Array(llc.ways).fill(0)), (hits: Histograms) => {
      const curves = hits.map(runningSums);
      const units = shareUnits(
        curves.map((curve) => hullOf(curve).slice(0, llc.ways + 1)),
        unmanaged,
      );
      const shadows = units.map((own, core) => {
        const { share, smaller } = splitAt(hullVertices(curves[core]), (own * llc.ways) / UNITS);
        return { share, lines: linesIn((share * smaller * UNITS) / llc.ways, machine) };
      });
      return { type: "line-targets", lines: units.map((own) => linesIn(own, machine)), shadows };
    });
  },
  promises: {
    keeps: ["legal", "deterministic", "noise"],
    breaks: {
      settles:
        "The hull of a sampled curve has other vertices in most epochs, and so the split moves.",
      recovers: "Lines of an old phase can outlast new ones for hundreds of epochs.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", delay: "sometimes" },
  },
});
