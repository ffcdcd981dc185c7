import * as z from "zod";
import type { MachineDescription } from "../contract/description.js";
import { jsonCopy, whyNotJson } from "../contract/json.js";
import type { Part } from "../contract/parts.js";
import type { Access, Monitor, MonitorKind, WatchedLlc, Watcher } from "../seams/monitor.js";
import type { Random } from "../tables/random.js";
import { NONE } from "../tables/sentinels.js";
import type { TagArray } from "../tables/tag-array.js";
import { AccessView, type CacheAccess } from "./access.js";
import { type CustomDefinition, instantiate, partOf } from "./definition.js";
import { PartError, threw } from "./part-error.js";

interface Methods<Reading> {
  /** A lookup, before the cache acts on it. */
  access?(access: CacheAccess): void;
  fill?(access: CacheAccess): void;
  /** A line is about to leave. Its `core` is the line's owner. */
  evict?(access: CacheAccess): void;
  /** What it counted of this core since the last read. */
  read(core: number): Reading;
}

interface MonitorDefinition<
  Id extends string,
  Schema extends z.ZodObject,
  Reading extends z.ZodType,
> extends CustomDefinition<Id, Schema, Methods<NoInfer<z.input<Reading>>>> {
  /** Each reading is checked against it, and must be plain JSON. */
  readonly reading: Reading;
  /** What it would keep in hardware for each core, for which its policy then pays energy. */
  readonly bytes?: number;
}

type AnyDefinition = MonitorDefinition<string, z.ZodObject, z.ZodType>;

const reading = z.custom((value) => value instanceof z.ZodType, "must be a zod schema");

/** A monitor of the LLC. Samples have its reading as `cores[i][id]`. */
export function defineMonitor<
  const Id extends string,
  Schema extends z.ZodObject,
  Reading extends z.ZodType,
>(
  definition: MonitorDefinition<Id, Schema, Reading>,
): Part<"monitor", Id> & { readonly reading: Reading } {
  const kind: MonitorKind<Id> & { readonly reading: Reading } = {
    ...partOf("monitor", definition, { reading, bytes: z.number().positive().optional() }),
    scope: "core",
    reading: definition.reading,
    tables: () => (definition.bytes ? [{ level: "llc", bytes: definition.bytes, share: 1 }] : []),
    attach(machine, { llc }, random) {
      const monitor = new CustomMonitor(kind, definition, machine, llc, random);
      llc.watch(monitor);
      return monitor;
    },
  };
  return kind;
}

class CustomMonitor implements Monitor, Watcher {
  private array: TagArray;
  private made: { own: Methods<unknown>; view: AccessView };

  constructor(
    private readonly part: Part,
    private readonly definition: AnyDefinition,
    private readonly machine: MachineDescription,
    private readonly llc: WatchedLlc,
    private readonly random: Random,
  ) {
    this.array = llc.array;
    this.made = this.make();
  }

  observe(_access: Access, _core: number, tag: number, high: number, slot: number): void {
    const { own, view } = this.current();
    if (!own.access) return;
    const { array, llc } = this;
    const found = slot === NONE ? llc.organisation.set : (slot / array.ways) | 0;
    const set = found === NONE ? array.setOf(tag, high) : found;
    try {
      own.access(
        AccessView.ofRequest(view, llc.request, set, slot === NONE ? NONE : slot % array.ways),
      );
    } catch (cause) {
      throw threw(this.part, own.access, cause);
    }
  }

  filled(set: number, way: number): void {
    const { own, view } = this.current();
    try {
      own.fill?.(AccessView.ofLine(view, this.array, set, way, this.llc.request));
    } catch (cause) {
      throw threw(this.part, own.fill, cause);
    }
  }

  evicted(slot: number): void {
    const { own, view } = this.current();
    const { array } = this;
    try {
      own.evict?.(AccessView.ofLine(view, array, (slot / array.ways) | 0, slot % array.ways));
    } catch (cause) {
      throw threw(this.part, own.evict, cause);
    }
  }

  read(core: number): unknown {
    const { own } = this.current();
    const name = `cores[${core}].${this.part.id}`;
    let parsed: z.ZodSafeParseResult<unknown>;
    try {
      parsed = this.definition.reading.safeParse(own.read(core));
    } catch (cause) {
      throw threw(this.part, own.read, cause);
    }
    const [issue] = parsed.error?.issues ?? [];
    if (issue) {
      const fault = `${[name, ...issue.path.map(String)].join(".")}: ${issue.message}`;
      throw new PartError(this.part, "gave a reading that breaks its schema", fault, own.read);
    }
    const fault = whyNotJson(parsed.data, name);
    if (fault)
      throw new PartError(this.part, "gave a reading that a log cannot hold", fault, own.read);
    return jsonCopy(parsed.data);
  }

  /** The user's tables are sized by sets and ways, so an LLC with another set count gets a new instance. */
  private current(): CustomMonitor["made"] {
    if (this.array !== this.llc.array) {
      this.array = this.llc.array;
      this.made = this.make();
    }
    return this.made;
  }

  private make(): CustomMonitor["made"] {
    const { machine, random, array } = this;
    const site = { sets: array.sets, ways: array.ways, machine, steering: this.llc.parts, random };
    const methods = { needed: "read", optional: ["access", "fill", "evict"] };
    return instantiate(this.part, this.definition, site, methods);
  }
}
