import { possibleHeaders, Table } from "../../../../base/text/table.js";
import type { LogFormat } from "../../parsing/format.js";
import { isMetric, LABELS, PqosSamples } from "./samples.js";

const MESSAGE = /^\s*"?(NOTE|WARN|INFO|DEBUG|ERROR)\b/;

export const pqosCsv: LogFormat = {
  id: "pqos-csv",
  summary: "The same with -u csv",
  parser(reading) {
    const header = possibleHeaders(reading.head).find(
      ({ names }) =>
        names.includes("time") &&
        names.some((name) => LABELS.includes(name)) &&
        names.some(isMetric) &&
        // A user's own table may have a time, a core and an IPC too.
        !names.some((name) => /_|^(instructions|cycles)$/.test(name)),
    );
    if (!header) return undefined;
    const table = new Table(reading.label, header, reading.head);
    const samples = new PqosSamples(reading);
    return {
      take(line) {
        const row = MESSAGE.test(line.text) ? undefined : table.take(line);
        if (!row) return;
        samples.add({
          line: row.line,
          time: row.text("time"),
          columns: header.names,
          text: (column) => row.name(column),
          number: (column, isWhole) => row.number(column, isWhole),
        });
        reading.doubtEnd(line);
      },
      end() {
        reading.endTable(table);
        samples.end();
      },
    };
  },
};
