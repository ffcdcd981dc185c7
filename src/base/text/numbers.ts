export type DecimalMark = "." | ",";

/** Spaces and apostrophes between groups of digits. A no-break space in Latin-1 reads as U+FFFD. */
const GROUP_GAP = /(?<=\d)[ '’\u00a0\u202f\u2009\ufffd](?=\d{2,3}(?!\d))/g;

const NUMBER = /^([+-]?)(\d+(?:[.,]\d+)*[.,]?|[.,]\d+)(e[+-]?\d+)?$/i;

/** In threes, or as in India in twos above the thousands. */
const GROUPED = /^[1-9]\d{0,2}(?:[.,]\d{2,3})*[.,]\d{3}$/;

/** The decimal mark that most of a file's numbers show. One such as `1.001` shows none. */
export function decimalMarkOf(texts: readonly string[]): DecimalMark | undefined {
  const marks = texts.map((text) => markIn(NUMBER.exec(text.replace(GROUP_GAP, ""))?.[2] ?? ""));
  const [dots, commas] = [".", ","].map((mark) => marks.filter((each) => each === mark).length);
  return dots === commas ? undefined : dots > commas ? "." : ",";
}

/**
 * A number in any locale, or undefined. The file's mark settles `1.001`. Without one, that is 1001
 * where a whole number is expected.
 */
export function parseNumber(
  text: string,
  fileMark: DecimalMark | undefined,
  isWhole: boolean,
): number | undefined {
  if (/^(\d+|0x[\da-f]+)$/i.test(text)) return Number(text);
  const [, sign, digits, exponent = ""] = NUMBER.exec(text.replace(GROUP_GAP, "")) ?? [];
  if (digits === undefined) return undefined;
  const own = exponent ? lastSeparator(digits) : markIn(digits);
  const mark = own ?? fileMark ?? (isWhole ? undefined : lastSeparator(digits));
  const [whole, fraction = "", ...more] = mark ? digits.split(mark) : [digits];
  if (more.length > 0 || /\D/.test(fraction)) return undefined;
  if (/\D/.test(whole) && !GROUPED.test(whole)) return undefined;
  return Number(`${sign}${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
}

function markIn(digits: string): DecimalMark | undefined {
  const last = lastSeparator(digits);
  if (!last) return undefined;
  const other = last === "." ? "," : ".";
  if (digits.indexOf(last) < digits.lastIndexOf(last)) return other;
  return digits.includes(other) || !GROUPED.test(digits) ? last : undefined;
}

function lastSeparator(digits: string): DecimalMark | undefined {
  const [dot, comma] = [digits.lastIndexOf("."), digits.lastIndexOf(",")];
  return dot === comma ? undefined : dot > comma ? "." : ",";
}
