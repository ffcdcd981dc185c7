import { closeSync, openSync, readSync } from "node:fs";
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { readStored, STORED_LIMIT } from "../../base/files/stored-json.js";
import { formatSize } from "../../base/settings/quantities.js";
import { decodeText } from "../../base/text/read-text.js";
import { rereadableSize } from "../traces/sources/location.js";
import { DATA_LEVELS, PROFILE_FORMAT, PROFILE_VERSION, type Profile } from "./profile.js";

const amount = z.number().min(0).max(Number.MAX_SAFE_INTEGER);
const positive = z.int().min(1);

/** Quicker than a schema for each of a million values. */
const amounts = z.custom<number[]>(
  (list) =>
    Array.isArray(list) &&
    list.every(
      (value) => typeof value === "number" && value >= 0 && value <= Number.MAX_SAFE_INTEGER,
    ),
  "expected a list of numbers from 0",
);

const histogram = z
  .object({ distances: amounts, counts: amounts, between: amounts.optional(), infinite: amount })
  .refine(
    ({ distances, counts, between = counts }) =>
      [counts, between].every(({ length }) => length === distances.length),
    "its lists differ in length",
  )
  .refine(
    ({ distances }) =>
      distances.every(
        (at, i) => Number.isInteger(at) && at < 2 ** 40 && (i === 0 || at > distances[i - 1]),
      ),
    "its distances are not whole and rising",
  );

const share = z.number().nullable();

const program = z.object({
  name: z.string().min(1),
  threads: positive,
  instructions: positive,
  filtered: z.boolean(),
  reuse: histogram,
  private: histogram.optional(),
  forwarded: histogram.optional(),
  shared: z.object({ reuse: histogram, private: histogram }).optional(),
  cycles: positive.optional(),
  stack: z
    .object({ sets: positive, hits: amounts, misses: amount, lengths: amounts })
    .refine(
      ({ hits, lengths }) => hits.length > 0 && hits.length === lengths.length,
      "it needs a count and a length for each way",
    )
    .optional(),
  error: z
    .object({
      profileAccuracy: share,
      performanceAccuracy: share,
      meanError: amount,
      worstError: amount,
    })
    .optional(),
});

const profileSchema = z.object({
  format: z.literal(PROFILE_FORMAT),
  version: z.literal(PROFILE_VERSION),
  line: positive.max(2 ** 17),
  level: z.enum(DATA_LEVELS).optional(),
  sample: z.string().optional(),
  programs: z.array(program).min(1),
});

/** A tool that sorts keys puts the format after the curve. */
const HEAD_BYTES = 2 ** 16;

/** A pipe is left unread. */
export function isProfileFile(path: string): boolean {
  try {
    const size = rereadableSize(path);
    if (size === undefined) return false;
    const [file, head] = [openSync(path, "r"), Buffer.alloc(Math.min(size, HEAD_BYTES))];
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
    return isProfileText(decodeText(head));
  } catch {
    // Whoever reads it as something else says what is wrong with it.
    return false;
  }
}

function isProfileText(text: string): boolean {
  return /^\s*\{/.test(text) && new RegExp(`"format"\\s*:\\s*"${PROFILE_FORMAT}"`, "i").test(text);
}

export function readProfile(path: string): Promise<Profile> {
  return readStored(path, { name: "profile", version: PROFILE_VERSION }, profileSchema);
}

/** On one line, since a histogram can have millions of numbers. */
export function profileText(profile: object): string {
  try {
    const text = `${JSON.stringify(profile)}\n`;
    if (text.length <= STORED_LIMIT) return text;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new InputError(
    `the profile is larger than the limit of ${formatSize(STORED_LIMIT)}. Try --sample lines`,
  );
}
