import { InputError, quote } from "../../../base/errors.js";
import { parseSize } from "../../../base/settings/quantities.js";
import { isMapping } from "../../../base/settings/settings.js";

/** One part of ChampSim's configuration, such as a cache. It remembers which keys were read. */
export class Section {
  private readonly values: Readonly<Record<string, unknown>>;
  private readonly used = new Set<string>();

  /** Of several mappings, the first that has a key gives its value. */
  constructor(
    private readonly file: string,
    readonly name: string,
    ...mappings: readonly unknown[]
  ) {
    const stray = mappings.find((mapping) => mapping !== undefined && !isMapping(mapping));
    if (stray !== undefined) {
      throw new InputError(`${file}: ${name} is ${quote(stray)}, but must be an object`);
    }
    this.values = Object.assign({}, ...mappings.toReversed());
  }

  /** The keys that nothing has read. */
  get unused(): string[] {
    return Object.keys(this.values).filter((key) => !this.used.has(key));
  }

  hasUsed(key: string): boolean {
    return this.used.has(key) && key in this.values;
  }

  value(key: string): unknown {
    this.used.add(key);
    return this.values[key];
  }

  /** A size may have a unit. */
  optional(key: string): number | undefined {
    const value = this.value(key);
    if (value === undefined) return undefined;
    const number = typeof value === "string" ? parseSize(value) : value;
    if (typeof number === "number" && number >= 0) return number;
    return this.refuse(key, "a number that is not negative");
  }

  number(key: string, usual: number): number {
    return this.optional(key) ?? usual;
  }

  /** For what is divided by, or cannot be missing from a machine. */
  positive(key: string, usual: number): number {
    return this.number(key, usual) || this.refuse(key, "above 0");
  }

  /** The names of the modules under a key. Each may be a name, a path, or an object with a path. */
  modules(key: string, usual: string): string[] {
    return [this.value(key) ?? usual].flat().map((module) => {
      const path = isMapping(module) ? module.path : module;
      if (typeof path !== "string") return this.refuse(key, "the name of a module");
      return path.replace(/\/+$/, "").replace(/.*\//s, "");
    });
  }

  private refuse(key: string, expected: string): never {
    const path = this.name ? `${this.name}.${key}` : key;
    throw new InputError(
      `${this.file}: ${path} is ${quote(this.values[key])}, but must be ${expected}`,
    );
  }
}
