import { accessesOf } from "../../../controllers/predictors/histogram.js";
import { missCurve } from "../../../controllers/signals/miss-curve.js";
import { formatSize, grouped } from "../../base/settings/quantities.js";
import {
  type CurvePoint,
  curveOf,
  type Profile,
  type ProgramProfile,
} from "../../inputs/profiles/profile.js";
import { factsOf, scopeOf } from "../../studies/profiles/facts.js";
import { bold, dim, printable } from "../terminal/output.js";
import { bar } from "../terminal/sparkline.js";
import { type Column, definitions, table } from "../terminal/table.js";

export function profileSummary(profile: Profile, sizes: readonly number[]): string[] {
  return [
    dim(scopeOf(profile)),
    ...profile.programs.flatMap((program) => [
      "",
      bold(printable(program.name)),
      ...definitions(factsOf(profile, program)),
      "",
      ...curveTable(program, curveOf(program, profile.line, sizes)),
      ...stackTable(program),
    ]),
  ];
}

const count = (value: number | undefined): string =>
  value === undefined ? "" : grouped(Math.round(value));

function missColumns<Row>(program: ProgramProfile, missesOf: (row: Row) => number): Column<Row>[] {
  const references = Math.max(1, accessesOf(program.reuse));
  return [
    { title: "misses", cell: (row) => count(missesOf(row)) },
    { title: "ratio", cell: (row) => `${((100 * missesOf(row)) / references).toFixed(2)}%` },
    { title: "MPKI", cell: (row) => ((1000 * missesOf(row)) / program.instructions).toFixed(2) },
  ];
}

function curveTable(program: ProgramProfile, curve: readonly CurvePoint[]): string[] {
  const most = curve.reduce((so, { misses }) => Math.max(so, misses), 0);
  return table<CurvePoint>(
    [
      { title: "size", cell: ({ bytes }) => formatSize(bytes) },
      ...missColumns(program, ({ misses }: CurvePoint) => misses),
      { title: "if private", cell: ({ privateMisses }) => count(privateMisses) },
      { title: "not forwarded", cell: ({ unforwardedMisses }) => count(unforwardedMisses) },
      { title: "miss curve", alignLeft: true, cell: ({ misses }) => bar(misses, most) },
    ],
    curve,
  );
}

function stackTable(program: ProgramProfile): string[] {
  const { stack } = program;
  if (!stack) return [];
  const misses = missCurve(stack);
  const most = Math.max(...stack.hits);
  const columns: Column<number>[] = [
    { title: "ways", cell: (depth) => String(depth + 1) },
    ...missColumns(program, (depth: number) => misses[depth]),
    { title: "hits there", cell: (depth) => count(stack.hits[depth]) },
    {
      title: "sequence length",
      cell: (depth) => (stack.hits[depth] > 0 ? (stack.lengths?.[depth].toFixed(1) ?? "") : "–"),
    },
    { title: "hits by position", alignLeft: true, cell: (depth) => bar(stack.hits[depth], most) },
  ];
  return ["", ...table(columns, [...stack.hits.keys()])];
}
