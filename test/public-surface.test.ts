// What a release has promised. Add to these lists, and never take from them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import * as index from "waykeeper";
import * as testing from "waykeeper/testing";
import { ROOT, sandbox } from "./support/cli.js";

const VALUES = {
  index: `InputError PolicyError age aggregatedRd allocating defineMonitor definePolicy
    definePrefetcher defineReplacement evenSplit foa
    greedy having hierarchyScan lookahead optimal peekahead prob readLog
    repartitioning replay reverse run sdc umonHits uniformStepOptimum
    closeLoop compare epochs start sweep always defineProperty eventually within`,
  testing: `PROPERTY_NAMES assertStable check judge programs scenarios always defineProperty eventually
    within`,
};

const TYPES = {
  index: `Allocator AllocatorOptions CacheAccess Clock Command CoreResult CoreSample Curves Epoch
    EpochEvent Histograms LogInterval MachineDescription Policy Promises
    ReplayOptions ReplayReport Result RunOptions Sample SampleWith Setup
    CompareOptions ComparisonReport CoreInput Decision LoopOptions Plant StartOptions SteppedRun
    SweepOptions SweepReport Explanation Step CustomProperty JudgedEpoch`,
  testing: `CheckOptions CheckReport Counterexample Finding JudgeOptions Program
    ProgramOptions PropertyName PropertyResult Scenario ScenarioOptions CustomProperty JudgedEpoch`,
};

const FLAGS = {
  check: `--curves --epoch --json --machine --out --plant --property --runs --seed --set
    --workload --against --budget --log --trace --worst-case`,
  compare: `--curves --epoch --epochs --format --instructions --jobs --json --machine --monitor
    --policy --report --seed --set --split-threads --trace --warmup --workload --copies --skip --regret --baseline`,
  convert: `--filter --format --instructions --json --machine --output --passes --salvage --seed
    --set --skip --to -o`,
  explain: "--json --machine --set",
  export:
    "--as --core --epoch --event --format --group --json --mhz --output --resctrl --resource --ways -o",
  inspect: "--event --format --group --json --machine --resctrl --set",
  list: "--json",
  predict: `--curves --epoch --format --instructions --json --machine --seed --set
    --split-threads --trace --verify --warmup --workload --copies --skip`,
  profile: `--by-sharing --format --ignore --instructions --json --level --machine --output
    --report --sample --seed --set --sizes --split-threads --trace --verify --warmup
    --workload -o --skip`,
  record: "--instructions --json --output --skip --suite -o",
  replay:
    "--curves --epoch --event --format --group --json --log --machine --policy --resctrl --set --what-if --workload",
  report: "--baseline --event --format --group --output --policy -o",
  run: `--curves --epoch --epochs --format --instructions --json --log --machine
    --monitor --policy --seed --set --split-threads --trace --warmup --workload --copies --skip`,
  schema: "--json",
  serve: `--copies --curves --epoch --epochs --format --instructions --log --machine --monitor
    --policy --seed --set --skip --split-threads --trace --warmup --workload`,
  search: `--compose --curves --draws --dry-run --epoch --extra-power --format --grouping
    --instructions --iterations --jobs --json --l1-sets --levels --machine --max-runs
    --objective --policy --reference --restarts --seed --set --slowdown
    --split-threads --trace --variant --warmup --workload --copies --skip`,
  sweep: `--cancel --detach --dry-run --epoch --format --instructions --jobs --json
    --machine --mem --on --out --pack --partition --policy --sbatch --seed --set
    --shard --time --trace --trace-dir --warmup --workload --regret --baseline --skip`,
};

const { waykeeper } = sandbox();
/** A name that is not listed fails too, so that none becomes a promise by accident. */
const expectExactly = (promised: string, found: (string | undefined)[]) =>
  expect(new Set(found.filter(Boolean))).toEqual(new Set(promised.split(/\s+/)));

it.each(Object.entries({ index, testing }))("src/%s.ts keeps its exports", (name, bundle) => {
  expectExactly(VALUES[name], Object.keys(bundle));
  // A bundle has no types, so they are sought in the source's lists.
  const source = readFileSync(join(ROOT, `src/${name === "index" ? "library" : name}.ts`), "utf8");
  const listed = [...source.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) =>
    list.split(",").map((item) => item.trim().split(" ").at(-1)),
  );
  expectExactly(`${VALUES[name]} ${TYPES[name]}`, listed);
});

it.each(Object.entries(FLAGS))("%s keeps its flags", (command, flags) => {
  const { stdout } = waykeeper([command, "--help"]);
  const listed = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(
    ([, ...names]) => names,
  );
  expectExactly(`${flags} -h --help`, listed);
});

it.each([
  "profile --epoch",
  "predict foa --monitor",
  "search gcd --monitor",
  "sweep --monitor",
  "sweep --copies",
  "profile --copies",
])("%s is refused, since it would do nothing", (command) => {
  expect(waykeeper(`${command} 1`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("unknown option"),
  });
});
