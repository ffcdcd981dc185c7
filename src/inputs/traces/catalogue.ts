import { unknownName } from "../../base/errors.js";
import { filtered } from "./filtered/header.js";
import { champsim, cloudsuite, dpc2 } from "./formats/champsim/layouts.js";
import { columnsFormat, commonLayouts, ramulator2 } from "./formats/columns/formats.js";
import { COLUMNS_PREFIX } from "./formats/columns/layout.js";
import { csv } from "./formats/csv/parser.js";
import { dinBinary } from "./formats/dinero/binary.js";
import { pixie } from "./formats/dinero/pixie.js";
import { din } from "./formats/dinero/text.js";
import { drmemtrace } from "./formats/drmemtrace/binary.js";
import { drmemtraceView } from "./formats/drmemtrace/view.js";
import { gem5Packets } from "./formats/gem5/packets.js";
import { gem5PacketText } from "./formats/gem5/text.js";
import { lackey } from "./formats/lackey.js";
import { pinatrace } from "./formats/pinatrace.js";
import { ramulator, ramulatorMemory, ramulatorUnfiltered } from "./formats/ramulator.js";
import { usimm } from "./formats/usimm.js";
import { packed } from "./packed/parser.js";
import type { TraceFormat } from "./parsing/format.js";

export const formats: readonly TraceFormat[] = [
  packed,
  filtered,
  champsim,
  cloudsuite,
  dpc2,
  din,
  dinBinary,
  pixie,
  lackey,
  pinatrace,
  ramulator,
  ramulatorUnfiltered,
  ramulatorMemory,
  ramulator2,
  usimm,
  gem5Packets,
  gem5PacketText,
  drmemtrace,
  drmemtraceView,
  csv,
  ...commonLayouts,
];

/** For a message or a flag's help. */
export function formatList(): string {
  const named = formats.map(({ id }) => id).filter((id) => !namesColumns(id));
  return [...named, `${COLUMNS_PREFIX}NAMES`].join(", ");
}

export function namesColumns(name: string): boolean {
  return name.toLowerCase().startsWith(COLUMNS_PREFIX);
}

export function formatNamed(name: string | undefined): TraceFormat | undefined {
  const format = formats.find(({ id }) => id === name?.toLowerCase());
  if (format || name === undefined) return format;
  if (namesColumns(name)) return columnsFormat(name);
  throw unknownName("trace format", name, formats);
}
