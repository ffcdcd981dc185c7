import { decisionsLog } from "./formats/decisions.js";
import { gem5 } from "./formats/gem5/dumps.js";
import { pcm } from "./formats/pcm.js";
import { perfCsv, perfJson, perfPlain } from "./formats/perf/formats.js";
import { perfTable } from "./formats/perf/table.js";
import { plainCsv } from "./formats/plain-csv.js";
import { pqosCsv } from "./formats/pqos/csv.js";
import { pqosText } from "./formats/pqos/text.js";
import { pqosXml } from "./formats/pqos/xml.js";
import { waykeeperLog } from "./formats/waykeeper.js";
import type { LogFormat } from "./parsing/format.js";

/** The first that fits is taken. perf comes last, since it passes over lines that are not its own. */
export const logFormats: readonly LogFormat[] = [
  decisionsLog,
  waykeeperLog,
  gem5,
  pqosText,
  pqosCsv,
  pqosXml,
  pcm,
  plainCsv,
  perfTable,
  perfJson,
  perfCsv,
  perfPlain,
];
