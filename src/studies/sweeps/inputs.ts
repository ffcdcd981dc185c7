import { createHash } from "node:crypto";
import { createReadStream, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileError, InputError } from "../../base/errors.js";
import { isFile } from "../../base/files/is-file.js";
import { type Stamp, stampOf } from "../../base/files/stamp.js";
import { formatNamed } from "../../inputs/traces/catalogue.js";
import { openTrace } from "../../inputs/traces/reader.js";
import {
  type Location,
  labelOf,
  locate,
  rereadableSize,
} from "../../inputs/traces/sources/location.js";

/** What a sweep knows of a trace or of a user's policy. */
export interface Content {
  readonly digest: string;
  readonly stamps: readonly Stamp[];
}

export interface KnownTrace extends Content {
  readonly location: Location;
  /** Undefined if its head cannot be read, which each of its runs will then report. */
  readonly format?: { readonly id: string; readonly hasPcs: boolean };
}

/** In whole seconds, which is all that some network file systems keep. */
export function inputStamp(path: string): Stamp {
  return stampOf(path, 1000);
}

/** `root` keeps where they lie out of the digest. */
async function contentOf(
  paths: readonly string[],
  root: string,
  signal: AbortSignal,
): Promise<Content> {
  const hash = createHash("sha256");
  const stamps = paths.map(inputStamp);
  for (const { path, size } of stamps) {
    hash.update(JSON.stringify([relative(root, path), size]));
    try {
      for await (const chunk of createReadStream(path, { signal, highWaterMark: 2 ** 20 }))
        hash.update(chunk);
    } catch (cause) {
      throw fileError("read", path, cause);
    }
  }
  return { digest: hash.digest("hex"), stamps };
}

function filesUnder(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

export async function surveyTrace(
  trace: string,
  format: string | undefined,
  signal: AbortSignal,
): Promise<KnownTrace> {
  const location = locate(trace);
  if (rereadableSize(location.path) === undefined) {
    throw new InputError(
      `a sweep reads its traces many times, so it cannot take ${labelOf(location)}. Pack it with convert`,
    );
  }
  const content = await contentOf(filesUnder(location.path), location.path, signal);
  try {
    const { file, reader } = await openTrace(location, { format: formatNamed(format), signal });
    file.close();
    const hasPcs = reader.parser.traits.programCounters;
    return { ...content, location: file.location, format: { id: reader.source, hasPcs } };
  } catch (error) {
    if (error instanceof InputError) return { ...content, location };
    throw error;
  }
}

const LOCAL_IMPORT = /\b(?:from|import|require)\s*\(?\s*(["'`])(\.{1,2}\/[^"'`\n]*)\1/g;
const ENDINGS = [
  "",
  ".ts",
  ".js",
  ".mts",
  ".mjs",
  ".cts",
  ".cjs",
  ".json",
  "/index.ts",
  "/index.js",
];

/** A user's policy, with the files that it imports by a relative path. */
export function surveyPolicy(path: string, signal: AbortSignal): Promise<Content> {
  const files = new Set([path]);
  for (const file of files) {
    for (const [, , name] of readFileSync(file, "utf8").matchAll(LOCAL_IMPORT)) {
      const stems = [name, name.replace(/\.[cm]?js$/, "")].map((stem) => join(dirname(file), stem));
      const candidates = stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending));
      for (const found of candidates.filter(isFile)) files.add(found);
    }
  }
  return contentOf([...files], path, signal);
}
