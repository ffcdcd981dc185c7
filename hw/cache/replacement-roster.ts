import type { InstalledParts } from "../parts/installed.js";
import { inOrderOfEviction } from "../replacement/orders/order.js";
import { ReplacementSwitch } from "../replacement/switch.js";
import type { Replacement, RuleContext } from "../seams/replacement.js";
import { firstWays } from "../tables/tag-array.js";

/** What the roster needs of the LLC. */
interface Host extends RuleContext {
  readonly parts: InstalledParts;
  readonly replacement: Replacement;
  readonly ranking: Replacement | undefined;
  /** The id of the replacement policy in force. */
  readonly rule: string;
}

/**
 * The replacement policies that the LLC keeps up to date, so that a command can switch between them.
 * A policy that is first named during a run joins then, and is told of the lines that are there.
 */
export class ReplacementRoster {
  /** The machine's own comes first. */
  private readonly ids: Set<string>;

  /** `pretendWriteBack` makes a write-back of a slot's line the LLC's current request. */
  constructor(
    private readonly cache: Host,
    private readonly pretendWriteBack: (slot: number) => void,
  ) {
    const { llc, alternatives = [] } = cache.machine;
    this.ids = new Set([llc.replacement, ...alternatives]);
  }

  /** Attaches all the policies anew, with no history. Gives what the LLC is to call. */
  attach(): Replacement {
    const { cache } = this;
    const [first, ...others] = [...this.ids].map((id) => cache.parts.replacement(id));
    if (others.length === 0) return first.attach(cache);
    const all = new ReplacementSwitch(cache, first);
    for (const kind of others) all.add(kind);
    all.use(cache.rule);
    return all;
  }

  /** Puts a policy in force. Gives what the LLC is to call from now on. */
  use(id: string): Replacement {
    const replacement = this.ids.has(id) ? this.cache.replacement : this.add(id);
    if (replacement instanceof ReplacementSwitch) replacement.use(id);
    return replacement;
  }

  private add(id: string): Replacement {
    const { replacement, parts } = this.cache;
    const slots = this.slotsInOrder();
    this.ids.add(id);
    if (replacement instanceof ReplacementSwitch) {
      const added = replacement.add(parts.replacement(id));
      if (added) this.introduce(slots, added);
      return replacement;
    }
    const all = this.attach();
    this.introduce(slots, all);
    return all;
  }

  /** The slots of all lines. Each set's come in their order of eviction, where that is known. */
  private slotsInOrder(): number[] {
    const { array, ranking } = this.cache;
    return firstWays(array.sets).flatMap((set) => {
      const ways = inOrderOfEviction(array, ranking, set);
      return ways.map((way) => set * array.ways + way);
    });
  }

  /** The lines come in as write-backs, because no policy learns from those. */
  private introduce(slots: readonly number[], newcomer: Replacement): void {
    const { ways } = this.cache.array;
    for (const slot of slots) {
      this.pretendWriteBack(slot);
      newcomer.fill((slot / ways) | 0, slot % ways);
    }
  }
}
