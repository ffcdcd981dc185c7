import { getSystemErrorMap } from "node:util";
import { distance } from "fastest-levenshtein";
import { placeOf } from "./source-location.js";

/** Bad usage or bad input. The message names the cause and the place. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** A policy or one of its parts threw, or gave an illegal command or answer. */
export class PolicyError extends Error {
  override readonly name = "PolicyError";
}

/** Runs a policy's own code outside the loop, and names the policy if it throws. */
export function blamePolicy<Value>(id: string, work: () => Value): Value {
  try {
    return work();
  } catch (cause) {
    const message = `policy ${id} threw before the first epoch: ${messageOf(cause)}${placeOf(cause)}`;
    throw new PolicyError(message, { cause });
  }
}

/** On one line. */
export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\s*\n\s*/g, " ");
}

/** A file-system failure in plain words, without Node's code and call. */
export function fileError(action: "read" | "write", path: string, cause: unknown): InputError {
  const errno = cause instanceof Error && "errno" in cause ? Number(cause.errno) : 0;
  const reason = getSystemErrorMap().get(errno)?.[1] ?? messageOf(cause);
  const plain = reason === "illegal operation on a directory" ? "it is a folder" : reason;
  return new InputError(`cannot ${action} ${path}: ${plain}`, { cause });
}

export function unknownName(
  kind: string,
  name: string,
  known: readonly { id: string }[],
): InputError {
  const ids = known.map(({ id }) => id);
  return new InputError(`there is no ${kind} ${quote(name)}. ${suggest(name, ids)}`);
}

function distanceBetween(a: string, b: string): number {
  return distance(a.toLowerCase(), b.toLowerCase());
}

export function nearestName(name: string, known: readonly string[]): string | undefined {
  return known.toSorted((a, b) => distanceBetween(name, a) - distanceBetween(name, b))[0];
}

/** The sentence that follows a mistyped name: the nearest one, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  if (nearest === undefined) return "There are none to choose from.";
  const isClose = distanceBetween(name, nearest) <= Math.max(2, name.length / 3);
  if (isClose) return `Did you mean ${nearest}?`;
  return known.length > 16 ? `The nearest is ${nearest}.` : `Choose from ${known.join(", ")}.`;
}

/** A user's text inside a message: quoted, escaped and cut short. */
export function quote(value: unknown): string {
  const withBigInts = (_: string, part: unknown): unknown =>
    typeof part === "bigint" ? `${part}n` : part;
  const text = typeof value === "object" ? JSON.stringify(value, withBigInts) : String(value);
  const short = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return typeof value === "object" ? short : JSON.stringify(short);
}

/** Such as ENOENT, of a failed system call. */
export function codeOf(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}
