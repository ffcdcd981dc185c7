import * as z from "zod";
import type { Account, Outline, Portrait } from "../../../loop/accounts/data.js";

const place = z.int().min(0);
const end = z.union([place, z.literal("anywhere")]);

function isWhole({ regions, arrows }: Outline): boolean {
  const has = (region: number, state: number | "anywhere"): boolean =>
    region < regions.length && (state === "anywhere" || state < regions[region].states.length);
  return (
    regions.every(({ states, start }) => start < Math.max(1, states.length)) &&
    arrows.every(({ link }) => !link || (has(link.region, link.from) && has(link.region, link.to)))
  );
}

export const portraitSchema: z.ZodType<Portrait> = z.object({
  summary: z.string(),
  readsShadowTags: z.boolean(),
  watts: z.union([z.number(), z.literal("reference")]).optional(),
  covers: z.enum(["chip", "system"]).optional(),
  outline: z
    .object({
      regions: z.array(z.object({ name: z.string(), states: z.array(z.string()), start: place })),
      arrows: z.array(
        z.object({
          from: z.string(),
          to: z.string(),
          label: z.string(),
          link: z.object({ region: place, from: end, to: end }).optional(),
        }),
      ),
    })
    .refine(isWhole, "it names a state that it lacks")
    .optional(),
});

const scalar = z.union([z.number(), z.string(), z.null()]);
const lists = z.array(z.array(z.number().nullable()));

export const accountSchema: z.ZodType<Account> = z.object({
  arrows: z.array(place),
  reason: z.string().optional(),
  tables: z
    .object({
      facts: z.array(z.tuple([z.string(), scalar])).optional(),
      byCore: z.array(z.tuple([z.string(), z.array(scalar)])).optional(),
      lists: z.array(z.tuple([z.string(), lists])).optional(),
      omitted: place.optional(),
    })
    .optional(),
  missCurves: z
    .object({ label: z.string(), levels: z.record(z.string(), z.array(z.array(z.number()))) })
    .optional(),
  budget: z.number().optional(),
});
