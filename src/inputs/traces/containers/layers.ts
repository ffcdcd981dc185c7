import { setMaxListeners } from "node:events";
import { Chunks } from "../../../base/bytes/chunks.js";
import { Unsupported } from "../../../base/bytes/container.js";
import { InputError, messageOf } from "../../../base/errors.js";
import { forShell } from "../../../base/text/shell.js";
import { type Location, labelOf, memberName } from "../sources/location.js";
import { containerOf, MAGIC_BYTES } from "./catalogue.js";

/** More than anyone nests on purpose. A file can be made to unpack to itself. */
const MOST_LAYERS = 6;

/** As zlib, the three programs and the libraries say it. */
const CUT_SHORT = /unexpected end|ends unexpectedly|premature end|truncated|error code 8$/i;

/** What macOS adds to an archive. */
const RESOURCE_FORK = /(^|\/)(\._|__MACOSX\/|\.DS_Store$)/;

/** Why packed data ended before its time. */
export interface Fault {
  readonly reason: string;
  /** It is only cut short, so what came before is sound. */
  readonly isCut: boolean;
}

/** Content in which no further container is left. */
export interface Leaf {
  /** Its path through the archives; empty outside any. */
  readonly name: string;
  /** Outermost first. */
  readonly containers: readonly string[];
  readonly content: Chunks;
}

/** Takes the containers off a file, one within another. */
export class Layers {
  /** Content ends where it would otherwise fail, and this says why. */
  fault: Fault | undefined;
  /** Members that were not opened, since the location names another. */
  readonly passed: string[] = [];

  constructor(
    private readonly location: Location,
    private readonly chunkSize: number,
  ) {}

  /** Each is of use until the next one is asked for. */
  async *leavesOf(outer: Leaf, signal: AbortSignal): AsyncGenerator<Leaf> {
    const container = containerOf(await outer.content.peek(MAGIC_BYTES));
    if (!container) return yield outer;
    if ("tool" in container) {
      const pipe = `${container.tool} ${forShell(this.location.path)} | waykeeper …`;
      this.refuse(`${container.name} data is not read. Unpack it on the way in: ${pipe}`);
    }
    if (outer.containers.length === MOST_LAYERS) this.refuse(`it has over ${MOST_LAYERS} layers`);
    const containers = [...outer.containers, container.name];
    const unpacking = { signal, chunkSize: this.chunkSize };
    const inner = (name: string, bytes: AsyncIterable<Buffer>): Leaf => {
      return { name, containers, content: new Chunks(this.guard(container.name, bytes, signal)) };
    };
    if ("unpack" in container) {
      const unpacked = container.unpack(outer.content, unpacking);
      return yield* this.leavesOf(inner(outer.name, unpacked), signal);
    }
    const members = container.members(outer.content, unpacking);
    for await (const member of this.guard(container.name, members, signal)) {
      const name = [outer.name, memberName(member.name)].filter(Boolean).join("/");
      if (name.endsWith("/") || RESOURCE_FORK.test(name)) continue;
      if (this.isOnTheWay(name)) yield* this.visit(inner(name, member.bytes), signal);
      else this.passed.push(name);
      if (this.fault) return;
    }
  }

  private isOnTheWay(name: string): boolean {
    const { member } = this.location;
    return member === undefined || name === "" || `${member}/`.startsWith(`${name}/`);
  }

  /** A member's decoders end before the archive moves on. */
  private async *visit(member: Leaf, signal: AbortSignal): AsyncIterable<Leaf> {
    const leaving = new AbortController();
    const leave = (): void => leaving.abort();
    setMaxListeners(0, leaving.signal);
    signal.throwIfAborted();
    signal.addEventListener("abort", leave);
    yield* this.leavesOf(member, leaving.signal);
    signal.removeEventListener("abort", leave);
    leave();
  }

  private async *guard<Part>(
    container: string,
    parts: AsyncIterable<Part>,
    signal: AbortSignal,
  ): AsyncIterable<Part> {
    try {
      yield* parts;
    } catch (cause) {
      if (cause instanceof InputError || signal.aborted) throw cause;
      if (cause instanceof Unsupported) this.refuse(cause.message);
      const isCut = CUT_SHORT.test(messageOf(cause));
      const what = isCut ? "ends early" : `is damaged (${messageOf(cause)})`;
      this.fault ??= { reason: `its ${container} data ${what}`, isCut };
    }
  }

  private refuse(reason: string): never {
    throw new InputError(`${labelOf(this.location)}: ${reason}`);
  }
}
