// Finds the place in a user's file that an error message should name.
import type { Session } from "node:inspector";
import { createRequire } from "node:module";
import { isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** The folders of this package's code, whether it runs as source or as a bundle. */
const ROOT = fileURLToPath(import.meta.url).replace(/(.*)[\\/](dist|src)[\\/].*/, "$1");
const OURS = ["dist", "src", "hw", "controllers"].map((folder) => ROOT + sep + folder + sep);

/** Frames of `async` callers are passed over: they are where the run was started. */
const FRAME = /^\s+at (?!async )(?:.*? \()?(.+):(\d+):\d+\)?$/gm;

/** ` (at FILE:LINE)`: where the error was thrown, or else where the function starts. Empty if neither is a user's. */
export function placeOf(error: unknown, code?: unknown): string {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const thrown = [...stack.matchAll(FRAME)].map(([, file, line]) => usersPlace(file, Number(line)));
  const place = thrown.find((each) => each) ?? startOf(code);
  return place ? ` (at ${place})` : "";
}

function usersPlace(file: string, line: number): string | undefined {
  const path = file.startsWith("file:") ? fileURLToPath(file) : file;
  const isOthers =
    path.includes(`${sep}node_modules${sep}`) || OURS.some((own) => path.startsWith(own));
  if (!isAbsolute(path) || isOthers) return undefined;
  const near = relative(process.cwd(), path);
  return `${near.startsWith("..") ? path : near}:${line}`;
}

const HANDLE = "__waykeeperFunction";

/** A function that gave a wrong answer is on no stack. Only the inspector knows where it was written. */
function startOf(code: unknown): string | undefined {
  if (typeof code !== "function" || !process.features.inspector) return undefined;
  const inspector: { Session: typeof Session } = createRequire(import.meta.url)("node:inspector");
  const session = new inspector.Session();
  const files = new Map<string, string>();
  let place: string | undefined;
  session.connect();
  Reflect.set(globalThis, HANDLE, code);
  // Within one thread, the inspector answers before `post` returns.
  session.on("Debugger.scriptParsed", ({ params }) => files.set(params.scriptId, params.url));
  session.post("Debugger.enable");
  session.post("Runtime.evaluate", { expression: HANDLE }, (_, { result: { objectId = "" } }) => {
    session.post("Runtime.getProperties", { objectId }, (_, { internalProperties = [] }) => {
      const start = internalProperties.find(({ name }) => name === "[[FunctionLocation]]")?.value
        ?.value;
      place = start && usersPlace(files.get(start.scriptId) ?? "", start.lineNumber + 1);
    });
  });
  Reflect.deleteProperty(globalThis, HANDLE);
  session.disconnect();
  return place;
}
