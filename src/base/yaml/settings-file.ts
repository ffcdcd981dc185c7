import type * as Yaml from "yaml";
import { InputError, quote } from "../errors.js";
import { isMapping } from "../settings/settings.js";
import { faultInStructure, MOST_ALIASES, TOO_DEEP } from "./structure.js";
import { type KnownWords, speller, tidied } from "./untidy-yaml.js";

/** The version of experiment and machine files. A file that states none has version 1. */
export const VERSION = "1";

const MIXED_INDENTS =
  ". Some lines are indented with a tab and others with spaces, and a tab counts as up to 8. Use spaces in all";

export interface SettingsFile {
  /** Every scalar is text, to be read as the same flag would be. So `00ff` stays a mask. */
  readonly content: Record<string, unknown>;
  /** The file and line of the value under these keys. */
  originOf(keys: readonly (string | number)[]): string;
}

/** Reads the text of an experiment or machine file, in YAML or JSON. */
export async function parseSettingsFile(
  path: string,
  written: string,
  knownWords: KnownWords,
): Promise<SettingsFile> {
  const yaml = await import("yaml");
  const { isMap, isNode, isSeq, LineCounter, parseDocument } = yaml;
  const lineCounter = new LineCounter();
  const place = (offset: number): string => `${path}, line ${lineCounter.linePos(offset).line}`;
  const options = {
    schema: "failsafe",
    lineCounter,
    prettyErrors: false,
    logLevel: "error",
    // Its own search for a key that is there twice takes quadratic time.
    uniqueKeys: false,
  } as const;
  const text = await tidied(written, knownWords);
  const document = parseDocument(text, options);
  const [fault] = document.errors;
  if (fault?.code === "RESOURCE_EXHAUSTION")
    throw new InputError(`${place(fault.pos[0])}: ${TOO_DEEP}`);
  if (fault) {
    const advice = /^ *\t/m.test(written) && /^ +\S/m.test(written) ? MIXED_INDENTS : "";
    throw new InputError(`${place(fault.pos[0])}: this is not YAML: ${fault.message}${advice}`);
  }
  const flaw = faultInStructure(yaml, document);
  if (flaw) throw new InputError(`${place(flaw.offset)}: ${flaw.reason}`);
  await respell(yaml, document, place, knownWords);

  // The library finds a key by a linear search, and each key's place is asked for.
  const indexes = new Map<unknown, Map<string, unknown>>();
  const childOf = (node: unknown, key: string | number): unknown => {
    if (!isMap(node)) return isSeq(node) ? node.get(key, true) : undefined;
    const index =
      indexes.get(node) ?? new Map(node.items.map((pair) => [String(pair.key), pair.value]));
    indexes.set(node, index);
    return index.get(String(key));
  };
  const originOf = (keys: readonly (string | number)[]): string => {
    const node = keys.reduce<unknown>(childOf, document.contents);
    return isNode(node) && node.range ? place(node.range[0]) : path;
  };
  const {
    version = VERSION,
    $schema,
    ...content
  } = mappingOf(path, () => document.toJS({ maxAliasCount: MOST_ALIASES }));
  if (version !== VERSION) {
    throw new InputError(
      `${originOf(["version"])}: the file has version ${quote(version)}, but this waykeeper ` +
        `reads version ${VERSION}. Upgrade waykeeper`,
    );
  }
  // Another encoding does no harm in a comment.
  if (JSON.stringify(content).includes("\ufffd")) {
    throw new InputError(
      `${place(text.search(/^[^#\n]*\ufffd/m))}: this is not UTF-8. Save the file as that`,
    );
  }
  return { content, originOf };
}

async function respell(
  { isPair, isScalar, visit }: typeof Yaml,
  document: Yaml.Document,
  place: (offset: number) => string,
  knownWords: KnownWords,
): Promise<void> {
  const keys: { node: Yaml.Scalar; path: string[]; within: unknown }[] = [];
  visit(document, {
    Pair(_, pair, above) {
      const path = [...above.filter(isPair), pair].map(({ key }) => String(key));
      if (isScalar(pair.key)) keys.push({ node: pair.key, path, within: above.at(-1) });
    },
  });
  const spell = await speller(
    keys.map(({ node }) => String(node)),
    knownWords,
  );
  if (!spell) return;
  const seen = new Map<unknown, Set<string>>();
  for (const { node, path, within } of keys) {
    const [key, others] = [spell(path), seen.get(within) ?? new Set<string>()];
    if (others.has(key))
      throw new InputError(`${place(node.range?.[0] ?? 0)}: ${key} is set twice`);
    seen.set(within, others.add(key));
    node.value = key;
  }
}

function mappingOf(path: string, build: () => unknown): Record<string, unknown> {
  let value: unknown;
  try {
    // The round trip gives each alias a copy of its own.
    value = JSON.parse(JSON.stringify(build()));
  } catch (cause) {
    throw new InputError(`${path}: its aliases expand to more than ${MOST_ALIASES} copies`, {
      cause,
    });
  }
  if (isMapping(value)) return value;
  if (value === null || value === "") throw new InputError(`${path} is empty`);
  throw new InputError(
    `${path}, line 1: expected lines of the form "name: value", but found ${quote(value)}`,
  );
}
