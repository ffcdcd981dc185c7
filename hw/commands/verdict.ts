import type { Level, MachineDescription } from "../contract/description.js";

/** A clean copy of a legal command, or the reason why the machine cannot take it. */
export type Verdict<Legal> = { readonly command: Legal } | Illegal;

export interface Illegal {
  readonly illegal: string;
}

export type Fields = Readonly<Record<string, unknown>>;

export function withoutGates(level: Level, { resizable }: MachineDescription): Illegal | undefined {
  if (resizable?.includes(level)) return undefined;
  return { illegal: `${level} has no power gates; list it under the policy's hardware.resizable` };
}

export function isWhole(value: unknown, least: number, most: number): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= least && value <= most;
}

export function outOfRange(field: string, value: unknown, least: number, most: number): Illegal {
  const range = `a whole number from ${least} to ${most}`;
  return { illegal: `${field} is ${shown(value)}, but must be ${range}` };
}

export function shown(value: unknown): string {
  return typeof value === "string" ? `the text "${value}"` : String(value);
}
