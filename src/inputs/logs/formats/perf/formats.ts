import { SEPARATORS } from "../../../../base/text/cells.js";
import type { LogFormat } from "../../parsing/format.js";
import { PerfParser } from "./parser.js";
import { csvLayout, jsonLayout, type Layout, type PerfRecord, plainLayout } from "./records.js";

function perfFormat(id: string, summary: string, layouts: readonly Layout[]): LogFormat {
  return {
    id,
    summary,
    parser(reading) {
      for (const layout of layouts) {
        const records = recordsIn(
          reading.head.map(({ text }) => text),
          layout,
        );
        if (records.some(isSurelyPerf)) return new PerfParser(reading, layout, records);
      }
      const metrics = reading.head.find(({ text }) =>
        /^\s*\d+\.\d{9}[\s,;](?!\s*seconds\b)/.test(text),
      );
      if (metrics && layouts.includes(plainLayout)) {
        reading.failToRead(
          metrics,
          "it has perf's time, but no count and event. Record without --metric-only",
        );
      }
      return undefined;
    },
  };
}

function recordsIn(texts: readonly string[], layout: Layout): PerfRecord[] {
  return texts
    .map((text, i) => {
      const record = layout(text);
      return record === "half" ? layout(text + (texts[i + 1] || texts[i + 2] || "")) : record;
    })
    .filter((record) => typeof record === "object");
}

/** Any table can start its rows with two numbers and a word. */
function isSurelyPerf({ time, event }: PerfRecord): boolean {
  return /[.,]\d{7,9}$/.test(time) || /cycles|instructions|misses|references|\/.*\//i.test(event);
}

export const perfPlain = perfFormat("perf", "The output of perf stat -I", [plainLayout]);

export const perfCsv = perfFormat("perf-csv", "The same with -x", SEPARATORS.map(csvLayout));

export const perfJson = perfFormat("perf-json", "The same with -j", [jsonLayout]);
