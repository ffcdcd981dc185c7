import type * as z from "zod";
import { InputError, messageOf } from "../errors.js";
import { MIB } from "../settings/quantities.js";
import { readText } from "../text/read-text.js";

/** A little under the longest string that Node can hold. */
export const STORED_LIMIT = 480 * MIB;

/** Reads a JSON file that we wrote, of a format whose latest version is given. */
export async function readStored<Value>(
  path: string,
  { name, version }: { readonly name: string; readonly version: number },
  schema: z.ZodType<Value>,
): Promise<Value> {
  const text = await readText(path, STORED_LIMIT);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (cause) {
    throw new InputError(`${path} is a ${name} that is cut short or damaged: ${messageOf(cause)}`);
  }
  const parsed = schema.safeParse(content, { reportInput: true });
  if (parsed.success) return parsed.data;
  const [{ path: keys, message, input }] = parsed.error.issues;
  throw new InputError(
    keys[0] === "version" && typeof input === "number"
      ? `${path} is a ${name} of version ${input}, and this waykeeper reads up to ${version}. Use a later one`
      : `${path} is a damaged ${name}: ${[keys.join("."), message].filter(Boolean).join(": ")}`,
  );
}
