const DAY = 86_400;

/** Seconds since midnight. The date is left out, since a spreadsheet may have rewritten it. */
export function timeOfDay(text: string): number | undefined {
  const [, hours, minutes, seconds = "0", half] =
    /(?<!\d)(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:[.,]\d+)?))?\s*([ap]m)?/i.exec(text) ?? [];
  if (hours === undefined) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return 3600 * hour + 60 * Number(minutes) + Number(seconds.replace(",", "."));
}

/** To the millisecond, and across midnight. */
export function elapsed(from: number, to: number): number {
  return Math.round(1000 * ((to - from + DAY) % DAY)) / 1000;
}
