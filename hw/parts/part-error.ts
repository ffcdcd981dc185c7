import type { Part } from "../contract/parts.js";

/** A user's part threw, or broke its contract. Whoever runs the machine adds the epoch and the file. */
export class PartError extends Error {
  override readonly name = "PartError";

  /**
   * @param deed What it did, such as `threw`. The epoch goes between this and the message.
   * @param code The user's function that is at fault.
   */
  constructor(
    readonly part: Part,
    readonly deed: string,
    message: string,
    readonly code: unknown,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function threw(part: Part, code: unknown, cause: unknown): PartError {
  if (cause instanceof PartError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  return new PartError(part, "threw", message, code, { cause });
}
