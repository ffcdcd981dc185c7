import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { fileError, InputError, messageOf, quote } from "../errors.js";
import { TEXT_LIMIT } from "../limits.js";
import { isMapping } from "./settings.js";

/** The version of experiment and machine files. A file that states none has version 1. */
const VERSION = "1";

export interface SettingsFile {
  /** Every scalar is text, to be read as the same flag would be. So `00ff` stays a mask. */
  readonly content: Record<string, unknown>;
  /** The file and line of the value under these keys. */
  originOf(keys: readonly (string | number)[]): string;
}

/** Reads an experiment or machine file, in YAML or JSON. */
export async function readSettingsFile(path: string): Promise<SettingsFile> {
  const { isNode, LineCounter, parseDocument } = await import("yaml");
  const lineCounter = new LineCounter();
  const place = (offset: number): string => `${path}, line ${lineCounter.linePos(offset).line}`;
  const options = {
    schema: "failsafe",
    lineCounter,
    prettyErrors: false,
    logLevel: "error",
  } as const;
  const document = parseDocument(await readText(path), options);
  const [fault] = document.errors;
  if (fault) throw new InputError(`${place(fault.pos[0])}: this is not YAML: ${fault.message}`);

  const originOf = (keys: readonly (string | number)[]): string => {
    const node: unknown = document.getIn(keys, true);
    return isNode(node) && node.range ? place(node.range[0]) : path;
  };
  const { version = VERSION, ...content } = mappingOf(path, () => document.toJS());
  if (version !== VERSION) {
    throw new InputError(
      `${originOf(["version"])}: the file has version ${quote(version)}, but this waykeeper ` +
        `reads version ${VERSION}. Upgrade waykeeper`,
    );
  }
  return { content, originOf };
}

function mappingOf(path: string, build: () => unknown): Record<string, unknown> {
  let value: unknown;
  try {
    // The round trip refuses an alias that contains itself.
    value = JSON.parse(JSON.stringify(build()));
  } catch (cause) {
    throw new InputError(`${path}: ${messageOf(cause).split(" -->")[0]}`, { cause });
  }
  if (isMapping(value)) return value;
  if (value === null || value === "") throw new InputError(`${path} is empty`);
  throw new InputError(
    `${path}, line 1: expected lines of the form "name: value", but found ${quote(value)}`,
  );
}

async function readText(path: string): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: TEXT_LIMIT })).catch(
    (cause: unknown) => {
      throw fileError("read", path, cause);
    },
  );
  if (bytes.length > TEXT_LIMIT) {
    throw new InputError(`${path} is larger than the limit of 1 MiB. A trace goes after --trace`);
  }
  const mark = bytes.toString("hex", 0, 2);
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0")) {
    throw new InputError(`${path} is not text in UTF-8, or in UTF-16 with a byte-order mark`);
  }
  return text.replace(/\r\n?/g, "\n");
}
