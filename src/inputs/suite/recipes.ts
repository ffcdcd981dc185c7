import {
  covering,
  dotGraph,
  type Generator,
  jsonRecords,
  metisGraph,
  prose,
  proteins,
  seeded,
  threeSat,
  video,
} from "./generators.js";
import {
  heatFlow,
  LIBRARY_USER,
  linkedTables,
  ordersByCustomer,
  powerIteration,
  shortestPaths,
  WORD_COUNT,
} from "./scripts.js";

/** How to record one real program. */
export interface Recipe {
  readonly name: string;
  readonly summary: string;
  /** Debian's. */
  readonly package: string;
  /** By file name. They are written into the folder that the commands run in. */
  readonly inputs: Readonly<Record<string, Generator>>;
  /** A shell command that runs first, untraced. */
  readonly prepare?: string;
  readonly command: readonly string[];
  /** A command that succeeds if the package is there. By default the traced program must be on the PATH. */
  readonly probe?: readonly string[];
  /** The instructions of its start-up. */
  readonly skip: number;
  /** Its threads need a core each, or take turns on one. */
  readonly isThreaded?: boolean;
}

const M = 1e6;

const words = (command: string): string[] => command.split(" ");
const NUMPY = {
  package: "python3-numpy",
  probe: ["python3", "-c", "import numpy"],
  command: words("python3 main.py"),
};

/** They were chosen by their miss curves, before any policy had run on them. */
export const recipes: readonly Recipe[] = [
  {
    name: "gcc",
    summary: "GCC compiles C++ that uses regular expressions",
    package: "g++",
    inputs: { "main.cc": () => LIBRARY_USER },
    probe: words("g++ --version"),
    prepare: 'g++ -E main.cc -o main.ii && ln -s "$(g++ -print-prog-name=cc1plus)" cc1plus',
    command: words("./cc1plus -quiet -fpreprocessed -O2 -frandom-seed=1 main.ii -o main.s"),
    skip: 1000 * M,
  },
  {
    name: "lua",
    summary: "Lua walks at random among 30,000 linked tables",
    package: "lua5.4",
    inputs: { "main.lua": seeded(linkedTables) },
    command: words("lua5.4 main.lua"),
    skip: 200 * M,
  },
  {
    name: "perl",
    summary: "Perl counts words in a hash",
    package: "perl",
    inputs: { "main.pl": () => WORD_COUNT, text: prose(150_000, 60_000) },
    command: words("perl main.pl text"),
    skip: 400 * M,
  },
  {
    name: "python",
    summary: "CPython finds shortest paths with a heap",
    package: "python3",
    inputs: { "main.py": seeded(shortestPaths) },
    command: words("python3 main.py"),
    skip: 300 * M,
  },
  {
    name: "bzip2",
    summary: "bzip2 compresses text, sorting one block after another",
    package: "bzip2",
    inputs: { text: prose(60_000, 30_000) },
    command: words("bzip2 -9 -c text"),
    skip: 100 * M,
  },
  {
    name: "xz",
    summary: "xz compresses text",
    package: "xz-utils",
    inputs: { text: prose(60_000, 30_000) },
    command: words("xz -6 -T1 -c text"),
    skip: 600 * M,
  },
  {
    name: "minisat",
    summary: "MiniSat works on random 3-SAT",
    package: "minisat",
    inputs: { "main.cnf": threeSat(4000) },
    command: words("minisat -verb=0 main.cnf"),
    skip: 500 * M,
  },
  {
    name: "glpk",
    summary: "GLPK's simplex method solves a sparse covering problem",
    package: "glpk-utils",
    inputs: { "main.lp": covering(4000, 8000) },
    command: words("glpsol --lp main.lp"),
    skip: 500 * M,
  },
  {
    name: "gnugo",
    summary: "GNU Go plays against itself",
    package: "gnugo",
    inputs: {},
    command: words("gnugo --seed 1 --benchmark 30"),
    skip: 500 * M,
  },
  {
    name: "sqlite",
    summary: "SQLite joins two tables and groups the rows, again and again",
    package: "sqlite3",
    inputs: { "main.sql": seeded(ordersByCustomer) },
    command: ["sqlite3", ":memory:", ".read main.sql"],
    skip: 500 * M,
  },
  {
    name: "jq",
    summary: "jq sorts and groups records",
    package: "jq",
    inputs: { "main.json": jsonRecords(40_000) },
    command: ["jq", "sort_by(.score) | group_by(.name[:2]) | length", "main.json"],
    skip: 300 * M,
  },
  {
    name: "metis",
    summary: "METIS coarsens and partitions a graph",
    package: "metis",
    inputs: { graph: metisGraph(100_000, 8) },
    command: words("gpmetis -seed=1 graph 64"),
    skip: 200 * M,
  },
  {
    name: "graphviz",
    summary: "Graphviz lays a graph out by stress majorisation",
    package: "graphviz",
    inputs: { "main.dot": dotGraph(700, 4) },
    command: words("neato -Gstart=1 -Tplain main.dot"),
    skip: 800 * M,
  },
  {
    name: "heat",
    summary: "NumPy sweeps a grid that no LLC holds",
    ...NUMPY,
    inputs: { "main.py": seeded(heatFlow) },
    skip: 800 * M,
  },
  {
    name: "matvec",
    summary: "NumPy multiplies vectors by one matrix of 1.2 MiB",
    ...NUMPY,
    inputs: { "main.py": seeded(powerIteration) },
    skip: 800 * M,
  },
  {
    name: "hmmer",
    summary: "HMMER searches proteins for one like a query",
    package: "hmmer",
    inputs: { query: proteins(1, 3000), database: proteins(3000, 400) },
    command: words("phmmer --cpu 0 --max query database"),
    skip: 500 * M,
  },
  {
    name: "x264",
    summary: "x264 encodes a panning picture",
    package: "x264",
    inputs: { "in.yuv": video(640, 360, 30) },
    command: words(
      "x264 --threads 1 --quiet --preset veryfast --input-res 640x360 -o out.264 in.yuv",
    ),
    skip: 100 * M,
  },
  {
    name: "sort",
    summary: "GNU sort merges lines on four threads",
    package: "coreutils",
    inputs: { text: prose(600_000, 30_000) },
    command: words("sort --parallel=4 -S 200M text"),
    skip: 100 * M,
    isThreaded: true,
  },
  {
    name: "pigz",
    summary: "pigz compresses text on four threads",
    package: "pigz",
    inputs: { text: prose(100_000, 30_000) },
    command: words("pigz -p 4 -c text"),
    skip: 50 * M,
    isThreaded: true,
  },
];
