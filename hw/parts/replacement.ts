import type * as z from "zod";
import type { Part } from "../contract/parts.js";
import { lackOfBypass } from "../contract/schemes.js";
import type { Replacement, ReplacementKind, RuleContext } from "../seams/replacement.js";
import type { Request } from "../seams/request.js";
import { NONE } from "../tables/sentinels.js";
import type { TagArray, WayList } from "../tables/tag-array.js";
import { AccessView, type CacheAccess } from "./access.js";
import { type CustomDefinition, instantiate, partOf } from "./definition.js";
import { PartError, threw } from "./part-error.js";

interface Methods {
  hit?(access: CacheAccess): void;
  fill?(access: CacheAccess): void;
  /** One of the candidates, or -1 to let the line pass the LLC by. An empty way is filled without asking. */
  victim(access: CacheAccess, candidates: readonly number[]): number;
}

/** A replacement policy for the LLC. */
export function defineReplacement<const Id extends string, Schema extends z.ZodObject>(
  definition: CustomDefinition<Id, Schema, Methods>,
): Part<"replacement", Id> {
  const kind: ReplacementKind<Id> = {
    ...partOf("replacement", definition),
    attach: (context) => new CustomReplacement(kind, definition, context),
  };
  return kind;
}

class CustomReplacement implements Replacement {
  private readonly own: Methods;
  private readonly view: AccessView;
  private readonly array: TagArray;
  private readonly request: Request;
  private readonly bypasses: Float64Array;
  private readonly lackOfBypass: string | undefined;
  /** By length. The user gets a copy of the candidates, and so cannot change the enforcer's list. */
  private readonly copies: number[][] = [];

  constructor(
    private readonly part: Part,
    definition: CustomDefinition<string, z.ZodObject, Methods>,
    context: RuleContext,
  ) {
    const { array, machine, random, parts: steering } = context;
    const site = { sets: array.sets, ways: array.ways, machine, steering, random };
    const made = instantiate(part, definition, site, {
      needed: "victim",
      optional: ["hit", "fill"],
    });
    this.own = made.own;
    this.view = made.view;
    this.array = array;
    this.request = context.request;
    this.bypasses = context.tally("bypasses");
    this.lackOfBypass = lackOfBypass(machine);
  }

  hit(set: number, way: number): void {
    try {
      this.own.hit?.(AccessView.ofRequest(this.view, this.request, set, way));
    } catch (cause) {
      throw threw(this.part, this.own.hit, cause);
    }
  }

  fill(set: number, way: number): void {
    try {
      this.own.fill?.(AccessView.ofLine(this.view, this.array, set, way, this.request));
    } catch (cause) {
      throw threw(this.part, this.own.fill, cause);
    }
  }

  victim(set: number, candidates: WayList): number {
    const { ways, length } = candidates;
    const copy = this.copyOf(candidates);
    let way: number;
    try {
      way = this.own.victim(AccessView.ofRequest(this.view, this.request, set, NONE), copy);
    } catch (cause) {
      throw threw(this.part, this.own.victim, cause);
    }
    for (let i = 0; i < length; i++) if (ways[i] === way) return ways[i];
    if (way !== NONE || this.lackOfBypass) throw this.illegal(way, set, candidates);
    this.bypasses[this.request.core]++;
    return NONE;
  }

  private copyOf(candidates: WayList): number[] {
    const { ways, length } = candidates;
    const copy = this.copies[length];
    if (copy === undefined || copy.length !== length) {
      this.copies[length] = candidates.toArray();
      return this.copies[length];
    }
    for (let i = 0; i < length; i++) copy[i] = ways[i];
    return copy;
  }

  private illegal(way: unknown, set: number, candidates: WayList): PartError {
    const reason =
      way === NONE
        ? `-1 ${this.lackOfBypass}`
        : `it gave ${typeof way === "string" ? `the text "${way}"` : String(way)} in set ${set}, where the candidates are the ways ${candidates.toArray().join(", ")}`;
    return new PartError(this.part, "chose an illegal victim", reason, this.own.victim);
  }
}
