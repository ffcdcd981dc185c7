// The JSON lines between waykeeper and a controller in another language, in either direction.

import * as z from "zod";
import type { Decision } from "../controller.js";

const answerSchema = z.object({
  commands: z.array(z.unknown()),
  state: z.string().nullish(),
  reason: z.string().nullish(),
  values: z.record(z.string(), z.unknown()).nullish(),
});

/** The state of a program that names none. */
export const RUNNING = "running";

/** Its commands are still to be judged. */
export interface Answer extends Omit<Decision, "commands"> {
  readonly commands: readonly unknown[];
}

export const ANSWER_FORM =
  '{"commands": […]}, perhaps with texts as "state" and "reason", and an object as "values"';

/** Undefined for anything else. */
export function answerIn(message: unknown): Answer | undefined {
  const { data } = answerSchema.safeParse(message);
  if (!data) return undefined;
  const { commands, state, reason, values } = data;
  return {
    state: state ?? RUNNING,
    commands,
    ...(values && { values }),
    ...(reason && { account: { arrows: [], reason } }),
  };
}
