import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from "xstate";
import { descendants, labelOf, transitionsOf } from "../../loop/statechart.js";
import type { ArrowData, StatechartData } from "../../studies/page-data/data.js";
import { type Link, layOut } from "./layout.js";
import { leavesOf, type Region, regionsOf } from "./regions.js";
import type { Control } from "./turn.js";

interface Arrow extends Omit<ArrowData, "count"> {
  /** Absent for one that belongs to no one region. */
  readonly region?: Region;
  readonly link?: Omit<Link, "arrow">;
  count: number;
}

/** A controller's states and transitions, and how much a run used each. */
export interface Diagram {
  readonly regions: readonly Region[];
  count(control: Control, to: string): void;
  arrowsOf(control: Control, to: string): number[] | undefined;
  data(): StatechartData;
}

/** From the policy's statechart. */
export class KnownDiagram implements Diagram {
  readonly regions: readonly Region[];
  private readonly arrows: Arrow[] = [];
  private readonly places = new Map<AnyTransitionDefinition, number[]>();
  private isCounted = true;

  constructor(statechart: AnyStateMachine) {
    this.regions = regionsOf(statechart);
    for (const transition of descendants(statechart.root).flatMap(transitionsOf)) {
      const arrows = (transition.target ?? [undefined]).map((target) =>
        this.arrowOf(transition, target),
      );
      this.places.set(
        transition,
        arrows.map((arrow) => this.arrows.push(arrow) - 1),
      );
    }
  }

  count(control: Control): void {
    this.isCounted &&= control.transitions !== undefined;
    for (const place of this.arrowsOf(control) ?? []) this.arrows[place].count++;
  }

  arrowsOf({ transitions }: Control): number[] | undefined {
    return transitions?.flatMap((transition) => this.places.get(transition) ?? []);
  }

  data(): StatechartData {
    const startOf = ({ node }: Region): number =>
      node ? leavesOf(node).indexOf(entered(node)) : 0;
    return dataOf(this.regions, this.arrows, this.isCounted, startOf);
  }

  private arrowOf(transition: AnyTransitionDefinition, target: AnyStateNode | undefined): Arrow {
    const { source } = transition;
    const end = target ? entered(target) : source;
    const region = this.regions.find(({ node }) => node && descendants(node).includes(end));
    const leaves = region?.node ? leavesOf(region.node) : [];
    const placeOf = (node: AnyStateNode): number | "anywhere" => {
      const place = leaves.findIndex((leaf) => descendants(leaf).includes(node));
      return place < 0 ? "anywhere" : place;
    };
    const [from, to] = [source, end].map((node) =>
      placeOf(node) === "anywhere" && !node.parent ? "anywhere" : node.path.join("."),
    );
    // One from a compound state holds in that part alone, which its label then says.
    const isPartial = placeOf(source) === "anywhere" && source.parent && source !== region?.node;
    const label = `${isPartial ? `in ${from}: ` : ""}${labelOf(transition)}`;
    return { from, to, label, count: 0, region, link: { from: placeOf(source), to: placeOf(end) } };
  }
}

/** The state that a transition to this one ends in. */
function entered(node: AnyStateNode): AnyStateNode {
  const [first] = node.type === "compound" ? node.initial.target : [];
  return first ? entered(first) : node;
}

/** From the log alone, where the policy is not at hand. */
export class ObservedDiagram implements Diagram {
  private readonly arrows: Arrow[] = [];

  constructor(readonly regions: readonly [Region]) {}

  count(control: Control, to: string): void {
    const [region] = this.regions;
    const [from, end] = [control.from, to].map((state) => region.spend(state, 0));
    if (Number.isNaN(from + end)) return;
    const [place = this.arrows.length] = this.arrowsOf(control, to);
    this.arrows[place] ??= {
      from: control.from,
      to,
      label: "epoch",
      count: 0,
      region,
      link: { from, to: end },
    };
    this.arrows[place].count++;
  }

  arrowsOf({ from }: Control, to: string): number[] {
    const place = this.arrows.findIndex((arrow) => arrow.from === from && arrow.to === to);
    return place < 0 ? [] : [place];
  }

  data(): StatechartData {
    return dataOf(this.regions, this.arrows, true, () => 0);
  }
}

function dataOf(
  regions: readonly Region[],
  all: readonly Arrow[],
  isCounted: boolean,
  startOf: (region: Region) => number,
): StatechartData {
  const arrows = all.map(({ from, to, label, count }) => ({
    from,
    to,
    label,
    count: isCounted ? count : undefined,
  }));
  const linksIn = (region: Region): Link[] =>
    all.flatMap((each, arrow) =>
      each.region === region && each.link ? { ...each.link, arrow } : [],
    );
  const drawn = regions.filter(({ states }) => states.length > 0);
  return {
    arrows,
    regions: drawn.map((region) => layOut(region, startOf(region), linksIn(region), arrows)),
  };
}
