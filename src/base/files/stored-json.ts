import { readFileSync } from "node:fs";
import type * as z from "zod";
import { codeOf, fileError, InputError, messageOf } from "../errors.js";
import { MIB } from "../settings/quantities.js";
import { isMapping } from "../settings/settings.js";
import { readText } from "../text/read-text.js";

/** A little under the longest string that Node can hold. */
export const STORED_LIMIT = 480 * MIB;

/** A format of ours, and its latest version. */
interface Kind {
  readonly name: string;
  readonly version: number;
}

/** Reads a JSON file that we wrote. */
export async function readStored<Value>(
  path: string,
  kind: Kind,
  schema: z.ZodType<Value>,
): Promise<Value> {
  const { name } = kind;
  const text = await readText(path, STORED_LIMIT);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (cause) {
    throw new InputError(`${path} is a ${name} that is cut short or damaged: ${messageOf(cause)}`);
  }
  refuseNewer(path, kind, content);
  const parsed = schema.safeParse(content);
  if (parsed.success) return parsed.data;
  const [{ path: keys, message }] = parsed.error.issues;
  throw new InputError(
    `${path} is a damaged ${name}: ${[keys.join("."), message].filter(Boolean).join(": ")}`,
  );
}

/** For a file that we can make again: undefined if it is absent or no JSON. A later release's is not ours to replace. */
export function readReplaceable(path: string, kind: Kind): unknown {
  let content: unknown;
  try {
    content = JSON.parse(readFileSync(path, "utf8"));
  } catch (cause) {
    if (cause instanceof SyntaxError || codeOf(cause) === "ENOENT") return undefined;
    throw fileError("read", path, cause);
  }
  refuseNewer(path, kind, content);
  return content;
}

function refuseNewer(path: string, { name, version }: Kind, content: unknown): void {
  const found = isMapping(content) ? content.version : undefined;
  if (typeof found !== "number" || found <= version) return;
  throw new InputError(
    `${path} is a ${name} of version ${found}, but this waykeeper reads version ${version}. Upgrade waykeeper`,
  );
}
