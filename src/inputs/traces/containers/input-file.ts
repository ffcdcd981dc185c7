import { setMaxListeners } from "node:events";
import { Chunks } from "../../../base/bytes/chunks.js";
import { withPauses } from "../../../base/bytes/pauses.js";
import { InputError, quote } from "../../../base/errors.js";
import { forShell } from "../../../base/text/shell.js";
import { type Location, labelOf, rereadableSize, spell } from "../sources/location.js";
import { type Fault, Layers, type Leaf } from "./layers.js";
import { rawBytes } from "./raw-bytes.js";

export interface InputOptions {
  /** Closes the file, also while it is being opened. */
  readonly signal?: AbortSignal;
  /** What is sought in an archive, and how to tell it from a README. By default any file. */
  readonly sought?: { readonly noun: string; is(content: Chunks): Promise<boolean> };
  /** Loses less of the data before a fault, and is slower. */
  readonly inSmallChunks?: boolean;
  /** For a reader that follows a running tool through a pipe. */
  readonly marksPauses?: boolean;
}

const MOST_LISTED = 40;

/** One reading of a file, a pipe or a member of an archive. */
export class InputFile {
  /** Bytes taken from the file itself, before any unpacking. */
  bytesRead = 0;
  /** Outermost first. */
  containers: readonly string[] = [];
  /** Once it is open, with the member that was found. */
  location: Location;

  private layers: Layers | undefined;
  private readonly closing = new AbortController();

  constructor(
    location: Location,
    private readonly options: InputOptions = {},
  ) {
    this.location = location;
    setMaxListeners(0, this.closing.signal);
    options.signal?.throwIfAborted();
    options.signal?.addEventListener("abort", this.close);
  }

  get label(): string {
    return labelOf(this.location);
  }

  /** The content ends where it would otherwise fail, and this says why. */
  get fault(): Fault | undefined {
    return this.layers?.fault;
  }

  /** Closes the file and ends any child process. */
  readonly close = (): void => {
    this.options.signal?.removeEventListener("abort", this.close);
    this.closing.abort();
  };

  /** For a reader that has no use for a part. */
  throwIfFaulty(): void {
    if (!this.fault) return;
    throw new InputError(
      `${this.label} is cut short or damaged: ${this.fault.reason}. Fetch or copy it again`,
    );
  }

  /** The content, unpacked. */
  async open(): Promise<Chunks> {
    const { path, member, spool } = this.location;
    if (spool !== undefined) return new Chunks(this.read());
    const layers = new Layers({ path, member }, this.options.inSmallChunks ? 2 ** 14 : 2 ** 18);
    this.layers = layers;
    const whole = { name: "", containers: [], content: new Chunks(this.read()) };
    const leaves = layers.leavesOf(whole, this.closing.signal);
    const [sought, others]: string[][] = [[], []];
    for (let next = await leaves.next(); !next.done; next = await leaves.next()) {
      const leaf = next.value;
      if (leaf.name === (member ?? "")) return this.enter(leaf, leaves);
      if (leaf.name === "") {
        throw new InputError(`${labelOf({ path })} has no members to choose ${quote(member)} from`);
      }
      const isSought = member === undefined && (await this.isSought(leaf));
      // A pipe cannot be listed first. A second trace in it shows only when the first has ended.
      if (isSought && rereadableSize(path) === undefined) return this.enter(leaf, leaves);
      (isSought ? sought : others).push(leaf.name);
    }
    this.throwIfFaulty();
    const names = sought.length > 0 ? sought : [...layers.passed, ...others];
    if (member !== undefined) throw this.listing(`has no member ${quote(member)}. It has`, names);
    if (sought.length > 1) throw this.several(names);
    if (names.length !== 1 || rereadableSize(path) === undefined) {
      throw this.listing(`holds no ${this.noun} in a known format. It has`, names);
    }
    this.location = { ...this.location, member: names[0] };
    return this.open();
  }

  private get noun(): string {
    return this.options.sought?.noun ?? "file";
  }

  private async isSought({ content }: Leaf): Promise<boolean> {
    return this.options.sought?.is(content) ?? (await content.peek(1)).length > 0;
  }

  private enter(leaf: Leaf, later: AsyncIterable<Leaf>): Chunks {
    this.containers = leaf.containers;
    if (leaf.name === "") return leaf.content;
    const isChosen = this.location.member !== undefined;
    this.location = { ...this.location, member: leaf.name };
    return new Chunks(this.toArchiveEnd(leaf, later, isChosen));
  }

  /** What is round a tar has its checksum at the very end. */
  private async *toArchiveEnd(
    { name, content }: Leaf,
    later: AsyncIterable<Leaf>,
    isChosen: boolean,
  ): AsyncIterable<Buffer> {
    for (let chunk = await content.next(); chunk; chunk = await content.next()) yield chunk;
    const names = [name];
    for await (const leaf of later) {
      if (!isChosen && (await this.isSought(leaf))) names.push(leaf.name);
    }
    if (names.length > 1) throw this.several(names);
  }

  private several(names: readonly string[]): InputError {
    return this.listing(`holds ${names.length} ${this.noun}s:`, names);
  }

  private listing(what: string, names: readonly string[]): InputError {
    const { path } = this.location;
    const start = `${labelOf({ path })} ${what}`;
    if (names.length === 0) return new InputError(`${start} no files`);
    const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
    const example = forShell(spell({ path, member: names[0] }));
    return new InputError(
      `${start} ${names.slice(0, MOST_LISTED).join(", ")}${more}. Choose one as in ${example}`,
    );
  }

  private async *read(): AsyncIterable<Buffer> {
    this.bytesRead = 0;
    const bytes = rawBytes(this.location, this.closing.signal);
    const isFollowed = this.options.marksPauses && rereadableSize(this.location.path) === undefined;
    for await (const chunk of isFollowed ? withPauses(bytes) : bytes) {
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }
}
