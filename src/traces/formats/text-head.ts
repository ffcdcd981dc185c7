/** How much of a trace is read to tell its format. */
export const HEAD_BYTES = 2 ** 16;

/** The lines at the start of a text trace, trimmed, less blank ones and `#` comments. */
export function linesOf(head: Buffer): string[] {
  const lines = head.toString("utf8").split(/[\r\n]/);
  const lastIsCut = head.length === HEAD_BYTES && lines.length > 1;
  return (lastIsCut ? lines.slice(0, -1) : lines)
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"));
}

export function shareMatching(lines: readonly string[], pattern: RegExp): number {
  return lines.length === 0 ? 0 : lines.filter((line) => pattern.test(line)).length / lines.length;
}

export function anyMatching(lines: readonly string[], pattern: RegExp): boolean {
  return lines.some((line) => pattern.test(line));
}
