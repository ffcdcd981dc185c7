/** A monitor, a replacement policy or a prefetcher, as far as a policy may look into it. */
export interface Part<Kind extends PartKind = PartKind, Id extends string = string> {
  readonly kind: Kind;
  readonly id: Id;
  /** One line. */
  readonly summary: string;
}

export type PartKind = "monitor" | "replacement" | "prefetcher";

/** Plain JSON. */
export type SettingValues = Readonly<Record<string, unknown>>;

/** A part that a policy brings, without its code. A log has this much, and so opens without the policy's file. */
export interface CustomPart {
  readonly kind: PartKind;
  readonly summary: string;
  readonly needsPcs: boolean;
  /** The settings that a run starts with. */
  readonly settings: SettingValues;
  /** Of a monitor: the JSON Schema of its reading. */
  readonly reading?: object;
}

export type CustomParts = Readonly<Record<string, CustomPart>>;

/** An id such as `constructor` must not find what every object has. */
export function customPart(
  { parts }: { readonly parts?: CustomParts },
  id: string,
  kind?: PartKind,
): CustomPart | undefined {
  const part = parts && Object.hasOwn(parts, id) ? parts[id] : undefined;
  return kind === undefined || part?.kind === kind ? part : undefined;
}

export function customMonitors({ parts = {} }: { readonly parts?: CustomParts }): string[] {
  return Object.keys(parts).filter((id) => parts[id].kind === "monitor");
}

/** As a message names it. */
export function nameOfPart({ kind, id }: Pick<Part, "kind" | "id">): string {
  return kind === "replacement" ? `${id} replacement` : `the ${id} ${kind}`;
}

export function idsIn<Each extends Part>(parts: readonly Each[]): Each["id"][] {
  return parts.map(({ id }) => id);
}
