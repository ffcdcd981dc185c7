import type { Outline } from "../../loop/accounts/data.js";
import type { ArrowData, StatechartData } from "../../studies/page-data/data.js";
import { withCoreNames } from "./core-names.js";
import { type Link, layOut } from "./layout.js";
import { Region } from "./regions.js";
import type { Control } from "./turn.js";

interface DrawnArrow extends ArrowData {
  /** Absent for one that belongs to no one region. */
  readonly region?: Region;
  readonly link?: Omit<Link, "arrow">;
}

interface Arrow extends DrawnArrow {
  count: number;
}

/** A controller's states and transitions, and how much a run used each. */
export interface Diagram {
  readonly regions: readonly Region[];
  count(control: Control, to: string): void;
  arrowsOf(control: Control, to: string): number[] | undefined;
  data(cores: readonly string[]): StatechartData;
}

/** From the policy's statechart. */
export class KnownDiagram implements Diagram {
  readonly regions: readonly Region[];
  private readonly arrows: readonly Arrow[];
  private isCounted = true;

  constructor(private readonly outline: Outline) {
    this.regions = outline.regions.map(({ name, states }) => new Region(name, [...states], true));
    this.arrows = outline.arrows.map(({ link, ...arrow }) => ({
      ...arrow,
      count: 0,
      ...(link && { region: this.regions[link.region], link: { from: link.from, to: link.to } }),
    }));
  }

  count(control: Control): void {
    this.isCounted &&= control.account !== undefined;
    for (const place of this.arrowsOf(control) ?? []) this.arrows[place].count++;
  }

  arrowsOf({ account }: Control): number[] | undefined {
    return account?.arrows.filter((place) => place < this.arrows.length);
  }

  data(cores: readonly string[]): StatechartData {
    const starts = this.outline.regions.map(({ start }) => start);
    return dataOf(
      this.regions,
      starts,
      this.isCounted ? this.arrows : uncounted(this.arrows),
      cores,
    );
  }
}

function uncounted(arrows: readonly Arrow[]): DrawnArrow[] {
  return arrows.map(({ count, ...arrow }) => arrow);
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

  data(cores: readonly string[]): StatechartData {
    return dataOf(this.regions, [0], this.arrows, cores);
  }
}

function dataOf(
  regions: readonly Region[],
  starts: readonly number[],
  all: readonly DrawnArrow[],
  cores: readonly string[],
): StatechartData {
  const arrows = all.map(({ from, to, label, count }) => ({
    from: withCoreNames(from, cores),
    to: withCoreNames(to, cores),
    label,
    count,
  }));
  const drawn = regions.flatMap((region, i) => {
    const links = all.flatMap((each, arrow) =>
      each.region === region && each.link ? { ...each.link, arrow } : [],
    );
    if (region.states.length === 0) return [];
    return { ...layOut(region, starts[i], links, arrows), name: withCoreNames(region.name, cores) };
  });
  return { arrows, regions: drawn };
}
