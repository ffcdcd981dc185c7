import { cellsOf } from "../../../../base/text/cells.js";
import type { Line } from "../../../../base/text/lines.js";
import { type Header, possibleHeaders, Table } from "../../../../base/text/table.js";
import type { LogFormat } from "../../parsing/format.js";
import { isMessage, separated } from "./messages.js";
import { isMetric, LABELS } from "./metrics.js";
import { PqosSamples } from "./samples.js";

function headerIn(lines: readonly Line[]): Header | undefined {
  return possibleHeaders(lines).find(
    ({ names }) =>
      names.includes("time") &&
      names.some((name) => LABELS.includes(name)) &&
      names.some(isMetric) &&
      // A user's own table may have a time, a core and an IPC too.
      !names.some((name) => /_|^(instructions|cycles)$/.test(name)),
  );
}

export const pqosCsv: LogFormat = {
  id: "pqos-csv",
  summary: "The same with -u csv",
  parser(reading) {
    const first = headerIn(reading.head);
    if (!first) return undefined;
    let [header, table] = [first, new Table(reading.label, first, reading.head)];
    const samples = new PqosSamples(reading);
    const take = (line: Line): void => {
      if (line.number <= first.line || isMessage(line, reading)) return;
      // A run that was appended may have other columns.
      const again = /time/i.test(line.text) ? headerIn([line]) : undefined;
      if (again) [header, table] = [again, new Table(reading.label, again, reading.head)];
      const isProse =
        /^\s*[a-z]/i.test(line.text) && (cellsOf(line.text, header.delimiter)?.length ?? 0) < 3;
      if (isProse) reading.passOver(line, "pqos");
      const row = isProse ? undefined : table.take(line);
      if (!row) return;
      samples.add({
        line: row.line,
        time: row.text("time"),
        columns: header.names,
        text: (column) => row.name(column),
        number: (column, isWhole) => row.number(column, isWhole),
      });
      reading.doubtEnd(line);
    };
    return {
      take: (line) => separated(line).forEach(take),
      pause: () => samples.pause(),
      end() {
        reading.endTable(table);
        samples.end();
      },
    };
  },
};
