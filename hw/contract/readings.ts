import type { Catalogues } from "./ids.js";

type DeepReadonly<Value> = { readonly [Key in keyof Value]: DeepReadonly<Value[Key]> };

/** The type of a monitor's reading, from its schema. */
export type ReadingOf<Monitor> = Monitor extends { reading: { parse(value: never): infer Value } }
  ? DeepReadonly<Value>
  : never;

type ReadingsAt<Scope> = {
  readonly [Monitor in Extract<
    Catalogues["monitors"],
    { scope: Scope }
  > as Monitor["id"]]?: ReadingOf<Monitor>;
};

/** What each built-in monitor saw of one core, under the monitor's id. */
export type CoreReadings = ReadingsAt<"core">;

/** What the monitors saw that take all cores as one stream. */
export type ChipReadings = ReadingsAt<"chip">;

export type Reading<Id extends keyof (CoreReadings & ChipReadings)> = NonNullable<
  (CoreReadings & ChipReadings)[Id]
>;

/** Raw shadow-tag counts in the sampled sets. */
export type UmonCounts = Reading<"umon">;
