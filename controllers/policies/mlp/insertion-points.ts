import { sum } from "../../../hw/contract/counts.js";
import { lookahead } from "../../allocators/auction.js";
import { FRIENDLINESS, type Friendliness } from "./friendliness.js";

/** What MCFQ knows of a core after an epoch. */
export interface McfqCore {
  readonly friendliness: Friendliness;
  readonly sensitivity: number;
  /** Hits by stack position, divided by the MLP. */
  readonly utility: readonly number[];
  readonly waysHeld: number | undefined;
}

export interface Band {
  readonly friendliness?: Friendliness;
  /** The ways that the core should hold, and where they start when all bands are stacked. */
  readonly size: number;
  readonly top: number;
  /** Its insertion point: the top, or higher if it has held too little. */
  readonly position: number;
}

/** A thrashing core gets one way, and the others share the rest by lookahead. */
function sizesOf(profiles: readonly McfqCore[], ways: number): number[] {
  const others = profiles.filter(({ friendliness }) => friendliness !== "thrashing");
  const rest = { ways: ways - (profiles.length - others.length) };
  const utilities = others.map(({ utility }) => utility);
  const shares = others.length > 0 ? lookahead(utilities, rest) : [];
  return profiles.map((profile) => shares[others.indexOf(profile)] ?? 1);
}

export function stacked(
  profiles: readonly Pick<McfqCore, "friendliness" | "sensitivity">[],
  sizes: readonly number[],
  ways: number,
): number[] {
  const classes = profiles.map(({ friendliness }) => FRIENDLINESS.indexOf(friendliness));
  const ranked = [...profiles.keys()].sort(
    (a, b) =>
      classes[a] - classes[b] ||
      profiles[b].sensitivity - profiles[a].sensitivity ||
      sizes[b] - sizes[a],
  );
  const allThrash = profiles.every(({ friendliness }) => friendliness === "thrashing");
  return profiles.map(({ friendliness }, core) => {
    if (friendliness === "thrashing") return allThrash ? ways : 1;
    return ways - sum(ranked.slice(0, ranked.indexOf(core)).map((higher) => sizes[higher]));
  });
}

/** A core that holds less than `threshold` of its size moves up in proportion. */
export function scaled(
  { position, size }: Pick<Band, "position" | "size">,
  held: number | undefined,
  threshold: number,
  ways: number,
): number {
  const isShort = held !== undefined && held / size < threshold;
  return isShort ? Math.min(ways, Math.ceil((position * size) / held)) : position;
}

/** A raise lasts as long as its band does: starting from the top each time could oscillate. */
export function nextBands(
  profiles: readonly McfqCore[],
  bands: readonly Band[],
  threshold: number,
  ways: number,
): Band[] {
  const sizes = sizesOf(profiles, ways);
  const tops = stacked(profiles, sizes, ways);
  return profiles.map(({ friendliness, waysHeld }, core) => {
    const [last, size, top] = [bands[core], sizes[core], tops[core]];
    const isSame = last.friendliness === friendliness && last.size === size && last.top === top;
    const scales = isSame && friendliness !== "thrashing";
    const position = scales ? scaled(last, waysHeld, threshold, ways) : top;
    return { friendliness, size, top, position };
  });
}
