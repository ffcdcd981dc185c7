import { Console } from "node:console";

export function print(lines: readonly string[]): void {
  process.stdout.write(`${lines.join("\n")}\n`);
}

export function printJson(value: unknown): void {
  print([JSON.stringify(value, null, 2)]);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings)
    process.stderr.write(`waykeeper: warning: ${printable(warning)}\n`);
}

/** Tells how the work is going, in place of any progress bar. */
export function say(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${printable(line)}\n`);
}

/** A policy's `console.log` must not land in the middle of a result. */
export function keepConsoleOffStandardOutput(): void {
  globalThis.console = new Console(process.stderr);
}

/** A name or a file's content must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\ufffd");
}

export function bold(text: string): string {
  return styled(1, text);
}

export function dim(text: string): string {
  return styled(2, text);
}

function styled(code: number, text: string): string {
  const wanted = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return wanted ? `\x1b[${code}m${text}\x1b[0m` : text;
}
