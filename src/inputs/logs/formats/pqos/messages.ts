import type { Line } from "../../../../base/text/lines.js";
import type { Reading } from "../../parsing/format.js";

/** What the library prints as it starts, and between samples. */
const BANNER =
  /^\s*"?(#|$|(NOTE|WARN|INFO|DEBUG|ERROR)\b|CMT\/MBM |CAT or CMT|to manage CAT|Press CTRL)/i;

const OVERFLOW = /^\s*"?MBM counter overflow/i;

/** Whether the line is one of pqos's own messages, which is then passed over. */
export function isMessage({ text, number }: Line, reading: Reading): boolean {
  if (!OVERFLOW.test(text)) return BANNER.test(text);
  reading.warn(
    number,
    "pqos says that its MBM counter overflowed, so the traffic near this line may be wrong. Record with a shorter -i",
  );
  return true;
}

/** pqos ends a row only when it starts the next, so what a second run appends may share its line. */
export function separated(line: Line): Line[] {
  const texts = line.text.split(/(?<=\d|\dk)(?=NOTE:|WARN:|TIME \d|Time,|MBM counter)/);
  return texts.map((text, i) => ({ ...line, text, isEnded: line.isEnded || i < texts.length - 1 }));
}
