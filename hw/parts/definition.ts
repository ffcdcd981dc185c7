// What `defineMonitor`, `defineReplacement` and `definePrefetcher` share.
import * as z from "zod";
import { jsonCopy } from "../contract/json.js";
import type { Part, PartKind } from "../contract/parts.js";
import type { PartDefinition, PartSite } from "../seams/part.js";
import { AccessView } from "./access.js";
import { PartError, threw } from "./part-error.js";

/** What a part is told as it is made. */
export interface PartContext<Settings> {
  /** The shape of the cache that the part is at. */
  readonly sets: number;
  readonly ways: number;
  readonly cores: number;
  /** Uniform in [0, 1), from the run's seed. */
  readonly random: () => number;
  readonly settings: Settings;
}

export interface Configurable<Settings> {
  /** Gets all its settings, as a `configure` command has changed them. */
  configure?(settings: Settings): void;
}

export interface CustomDefinition<Id extends string, Schema extends z.ZodObject, Instance> {
  readonly id: Id;
  /** One line. */
  readonly summary: string;
  /** Users set them as `--set ID.NAME=VALUE`, and controllers with `configure`. */
  readonly settings?: Schema;
  /** Whether it reads `access.pc`. By default, whether the source of `create` has the word `pc`. */
  readonly needsPcs?: boolean;
  /** It is called for each run, so all state belongs inside it. */
  create(context: PartContext<z.output<Schema>>): Instance & Configurable<z.output<Schema>>;
}

type AnyDefinition<Instance> = CustomDefinition<string, z.ZodObject, Instance>;

const definitionSchema = z.strictObject({
  id: z.string().regex(/^[a-z][\w-]*$/i, "must be a letter, and then letters, digits, - or _"),
  summary: z.string(),
  settings: z.custom((value) => value instanceof z.ZodObject, "must be a z.object").optional(),
  needsPcs: z.boolean().optional(),
  create: z.custom((value) => typeof value === "function", "must be a function"),
});

/** A user's file is not type-checked when it loads, so its definition is checked here. */
export function partOf<Kind extends PartKind, Id extends string>(
  kind: Kind,
  definition: CustomDefinition<Id, z.ZodObject, unknown>,
  further: z.ZodRawShape = {},
): PartDefinition<Kind, Id> {
  const [issue] = definitionSchema.extend(further).safeParse(definition).error?.issues ?? [];
  if (issue) {
    const field = issue.path.length > 0 ? `${issue.path.join(".")}: ` : "";
    throw new TypeError(`define${kind[0].toUpperCase()}${kind.slice(1)}: ${field}${issue.message}`);
  }
  const { id, summary, settings } = definition;
  const needsPcs = readsPcs(definition);
  return { kind, id, summary, ...(settings && { settings: { [id]: settings } }), needsPcs };
}

/** PCs make a run slower and rule some traces out, so they are kept only for a part that reads them. */
function readsPcs({ needsPcs, create }: AnyDefinition<unknown>): boolean {
  return needsPcs ?? /\bpc\b/.test(String(create));
}

/** Calls the user's `create`, checks the methods that it gives, and lets `configure` commands reach them. */
export function instantiate<Instance extends object>(
  part: Part,
  definition: AnyDefinition<Instance>,
  { sets, ways, machine, steering, random }: PartSite,
  methods: { readonly needed: string; readonly optional: readonly string[] },
): { own: Instance; view: AccessView } {
  const { create } = definition;
  const context = { sets, ways, cores: machine.cores, random: () => random.fraction() };
  let own: ReturnType<typeof create>;
  try {
    own = definition.create({ ...context, settings: jsonCopy(steering.settingsOf(part.id)) });
  } catch (cause) {
    throw threw(part, create, cause);
  }
  const wrong = [methods.needed, ...methods.optional, "configure"].find((name) => {
    const method: unknown = Reflect.get(Object(own), name);
    return typeof method !== "function" && (method !== undefined || name === methods.needed);
  });
  if (wrong)
    throw new PartError(
      part,
      "failed",
      `create must give an object whose ${wrong} is a function`,
      create,
    );

  steering.listen(part.id, (settings) => {
    if (!own.configure)
      throw new PartError(part, "got a configure command", "it has no configure method", create);
    try {
      own.configure(jsonCopy(settings));
    } catch (cause) {
      throw threw(part, own.configure, cause);
    }
  });
  return { own, view: new AccessView(machine.line, readsPcs(definition)) };
}
