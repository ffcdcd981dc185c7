import { cellsOf } from "../../../../base/text/cells.js";
import { parseNumber } from "../../../../base/text/numbers.js";
import { possibleHeaders, Table } from "../../../../base/text/table.js";
import type { LogFormat } from "../../parsing/format.js";
import { sourcesAmong } from "./events.js";
import { PerfIntervals } from "./intervals.js";

const TIME = /^(time|timestamp|ts|interval)$/;
const PLACE = /^(cpu|core|socket|cgroup|thread)$/;

/** As a script makes of perf's output: the time, and a column for each event. */
export const perfTable: LogFormat = {
  id: "perf-table",
  summary: "A table with perf's time and a column for each of its events",
  parser(reading) {
    const header = possibleHeaders(reading.head).find(
      ({ names }) =>
        names.some((name) => TIME.test(name)) &&
        (sourcesAmong(names).list.length > 0 || names.some((name) => reading.mapping.names(name))),
    );
    if (!header) return undefined;
    const { names, line: at, delimiter } = header;
    const titles = cellsOf(reading.head[at - 1].text, delimiter) ?? names;
    const [time = "", place = ""] = [TIME, PLACE].map((kind) =>
      names.find((name) => kind.test(name)),
    );
    const table = new Table(reading.label, header, reading.head);
    const intervals = new PerfIntervals(reading);
    const counted = new Set(
      sourcesAmong(names).list.flatMap(([, terms]) => terms.flat().map(({ event }) => event)),
    );
    return {
      take(line) {
        const row = table.take(line);
        if (!row) return;
        const stamp = row.number(time) ?? reading.fail(row.line, `${time} is empty`);
        const name = row.name(place).replace(/^(?=\d+$)/, place === "cpu" ? "CPU" : "");
        for (const [i, column] of names.entries()) {
          if ([time, place, ""].includes(column)) continue;
          const isEnergy = column.includes("energy");
          // A column that gives no counter may hold any text.
          const value =
            counted.has(column) || reading.mapping.names(column)
              ? row.number(column, !isEnergy)
              : parseNumber(row.text(column), table.decimalMark, false);
          const count = { time: stamp, place: name, event: titles[i], value, isEnergy };
          intervals.add({ ...count, isSupported: true, running: 100 }, row.line);
        }
        reading.doubtEnd(line);
      },
      pause: () => intervals.pause(),
      end() {
        reading.endTable(table);
        intervals.end();
      },
    };
  },
};
