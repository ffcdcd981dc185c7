// `npm run bench [PART…]`. docs/performance.md gives the method.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { policies } from "../../controllers/catalogue.js";
import { findChromium, launch, open } from "../support/browser.js";
import {
  execute,
  instructionsSimulated,
  peakMegabytes,
  shareUnder,
  sideBySide,
  waykeeper,
} from "./measure.js";
import { prepareTraces } from "./traces.js";
import { errorsOn, mixSets } from "./what-if.js";

const DINERO_CACHES = [
  "-l1-isize 32k -l1-ibsize 64 -l1-iassoc 8 -l1-dsize 32k -l1-dbsize 64 -l1-dassoc 8",
  "-l2-usize 256k -l2-ubsize 64 -l2-uassoc 8 -l3-usize 2m -l3-ubsize 64 -l3-uassoc 16 -informat d",
].flatMap((flags) => flags.split(" "));

const scratch = mkdtempSync(join(tmpdir(), "waykeeper-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const ucpOn = (trace) => ["run", "--trace", trace, "--policy", "ucp", "--json"];
const coreOf = (trace) => JSON.parse(execute(waykeeper(ucpOn(trace))).stdout).cores[0];

function report(what, figure, target, isMet) {
  const verdict = target ? `  (target ${target}: ${isMet ? "met" : "MISSED"})` : "";
  console.log(`${what}: ${figure}${verdict}`);
}

/** Against a peer if there is one, else our own rate alone. */
function race({ what, count, unit, ours, peer, variable, rounds, target }) {
  const [ourTime, theirTime] = sideBySide(rounds, peer.program ? [ours, peer] : [ours]);
  const rate = `${(count / ourTime / 1e6).toFixed(1)} M ${unit}/s`;
  const title = `${what}, ${(count / 1e6).toFixed(1)} M ${unit}`;
  if (!peer.program) return report(title, `${rate}; no peer to compare with, set ${variable}`);
  const ratio = theirTime / ourTime;
  const times = `${ourTime.toFixed(2)} s against ${theirTime.toFixed(2)} s`;
  report(
    title,
    `${ratio.toFixed(2)} times as fast, ${times}, ${rate}`,
    `${target}`,
    ratio >= target,
  );
}

const IDS = policies.map(({ id }) => id);
const RESIZING = IDS.slice(IDS.indexOf("way-adaptable"));

function against(baseline, target, name, inputs, ids, rounds = 3) {
  const runs = [baseline, ...ids].map((id) => ["run", ...inputs, "--policy", id, "--json"]);
  const seconds = sideBySide(
    rounds,
    runs.map((args) => waykeeper(args)),
  );
  const [base, ...rates] = runs.map((args, i) => instructionsSimulated(args) / seconds[i]);
  for (const [i, id] of ids.entries()) {
    const share = (100 * rates[i]) / base;
    report(
      `${id} on ${name}`,
      `${share.toFixed(0)}% of ${baseline}'s speed`,
      `${target}%`,
      share >= target,
    );
  }
}

function againstLru(name, inputs, ids) {
  against("lru", 70, name, inputs, ids, 5);
  const accounting =
    100 * shareUnder(["endEpoch"], ["run", ...inputs, "--policy", "lru", "--json"]);
  report(
    `Sampling and energy under lru, on ${name}`,
    `${accounting.toFixed(2)}%`,
    "under 1%",
    accounting < 1,
  );
}

const parts = {
  async dinero() {
    const { short, din } = await prepareTraces();
    for (const trace of [short, din]) {
      const { l1i, l1d } = coreOf(trace);
      race({
        ...{ what: "Dinero IV", count: l1i.accesses + l1d.accesses, unit: "references" },
        ours: waykeeper(ucpOn(trace)),
        peer: { program: process.env.WAYKEEPER_DINERO, args: DINERO_CACHES, input: trace },
        ...{ variable: "WAYKEEPER_DINERO", rounds: 7, target: 1.5 },
      });
    }
  },

  async champsim() {
    const trace = process.env.WAYKEEPER_CHAMPSIM_TRACE ?? (await prepareTraces()).champsim;
    const count = coreOf(trace).instructions;
    const args = ["--warmup-instructions", "0", "--simulation-instructions", `${count}`, trace];
    race({
      ...{ what: "ChampSim", count, unit: "instructions" },
      ours: waykeeper(ucpOn(trace)),
      peer: { program: process.env.WAYKEEPER_CHAMPSIM, args },
      ...{ variable: "WAYKEEPER_CHAMPSIM", rounds: 1, target: 30 },
    });
    const unpack = { program: "sh", args: ["-c", 'xz -dc "$0" | cat >/dev/null', trace] };
    const [ours, xz] = sideBySide(5, [waykeeper(ucpOn(trace)), unpack]);
    report("Against xz alone, into a pipe", `${(ours / xz).toFixed(2)} times as long`);
  },

  async loop() {
    const { din } = await prepareTraces();
    for (const [name, args] of [
      ["the trace", ucpOn(din)],
      ["the built-in mix", ["run", "--policy", "ucp"]],
    ]) {
      // Every epoch goes through RxJS's `_next`, and the constructor starts the statechart.
      const share = 100 * shareUnder(["_next", "Controller"], args);
      report(`Streams and statecharts on ${name}`, `${share.toFixed(2)}%`, "under 2%", share < 2);
    }
  },

  async "policies-trace"() {
    againstLru("the trace", ["--trace", (await prepareTraces()).din], RESIZING);
  },

  "policies-mix"() {
    againstLru(
      "the built-in mix",
      [],
      RESIZING.filter((id) => id !== "gcd-mcr"),
    );
  },

  "policies-mlp"() {
    const threads = [
      "--workload",
      "unbalanced",
      "--workload",
      "unbalanced",
      "--instructions",
      "8M",
    ];
    const ids = IDS.slice(IDS.indexOf("fair-miss-ratio"), IDS.indexOf("way-adaptable"));
    const ofThreads = ids.slice(ids.indexOf("min-load-imb"));
    const others = ids.filter((id) => !ofThreads.includes(id));
    against("ucp", 60, "the built-in mix", ["--instructions", "4M", "--epoch", "1M"], others);
    against("ucp", 60, "two threads", threads, ofThreads);
  },

  check() {
    const checks = IDS.map((id) => ({
      ...waykeeper(["check", id, "--out", scratch]),
      mayFind: true,
    }));
    const [simulation, ...seconds] = sideBySide(3, [waykeeper(["run"]), ...checks]);
    for (const [i, id] of IDS.entries()) {
      const figure = `${seconds[i].toFixed(1)} s, ${(seconds[i] / simulation).toFixed(1)} times run with no arguments`;
      report(`check ${id}`, figure, "under 10 s", seconds[i] < 10);
    }
  },

  replay() {
    const [short, long] = [20_000, 200_000].map((epochs) => {
      const log = join(scratch, `${epochs}.jsonl`);
      execute(
        waykeeper([
          "run",
          "--policy",
          "ucp",
          "--epoch",
          "500",
          "--epochs",
          `${epochs}`,
          "--log",
          log,
        ]),
      );
      return log;
    });
    const parseOnly = `for await (const line of (await (await import("node:fs/promises")).open(process.argv[1])).readLines()) JSON.parse(line)`;
    const parsing = {
      program: process.execPath,
      args: ["--input-type=module", "-e", parseOnly, long],
    };
    const [ours, bare] = sideBySide(3, [waykeeper(["replay", long]), parsing]);
    const figure = `${Math.round(200_000 / ours)} epochs/s, ${(ours / bare).toFixed(2)} times as long as parsing its lines`;
    report("replay of a four-core ucp log", figure, "10,000", ours <= 20);
    for (const flags of [[], ["--what-if"]]) {
      const [once, tenTimes] = [short, long].map((log) =>
        peakMegabytes(["replay", log, "--json", ...flags]),
      );
      const growth = `${tenTimes.toFixed(0)} MB, ${(tenTimes / once).toFixed(2)} times`;
      report(
        `Peak memory of replay --json ${flags} at ten times the length`,
        growth,
        "under 1.1",
        tenTimes < 1.1 * once,
      );
    }
  },

  async report() {
    const pageOf = (epochs) => {
      const [log, page] = ["jsonl", "html"].map((ending) => join(scratch, `${epochs}.${ending}`));
      execute(
        waykeeper([
          "run",
          "--policy",
          "way-alloc",
          "--epoch",
          "200",
          "--epochs",
          `${epochs}`,
          "--log",
          log,
        ]),
      );
      const startedAt = performance.now();
      const peak = peakMegabytes(["report", log, "-o", page]);
      rmSync(log);
      return { page, peak, seconds: (performance.now() - startedAt) / 1000 };
    };
    const [tiny, short, long] = [10, 100_000, 1_000_000].map(pageOf);
    const size = statSync(long.page).size / 1e6;
    report(
      "A page of a million epochs on four cores",
      `${size.toFixed(1)} MB, made in ${long.seconds.toFixed(0)} s`,
      "under 5 MB",
      size < 5,
    );
    const growth = long.peak / short.peak;
    report(
      "Its peak memory, against a tenth of the length",
      `${long.peak.toFixed(0)} MB, ${growth.toFixed(2)} times`,
      "under 1.1",
      growth < 1.1,
    );
    if (!findChromium()) return report("Opening it", "skipped; it needs Chromium");
    const browser = await launch(findChromium());
    const rounds = [];
    for (let round = 0; round < 5; round++)
      rounds.push([
        (await open(browser, tiny.page)).seconds,
        (await open(browser, long.page)).seconds,
      ]);
    await browser.close();
    const [few, many] = [0, 1].map((i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[2]);
    report(
      "Opening it",
      `${many.toFixed(2)} s, ${(many / few).toFixed(1)} times a page of ten epochs`,
      "about 1 s",
      many < 1.5,
    );
  },

  "what-if-speed"() {
    const log = join(scratch, "lru.jsonl");
    for (const instructions of ["15M", "200M"]) {
      execute(waykeeper(["run", "--instructions", instructions, "--log", log]));
      const [estimate] = sideBySide(5, [
        waykeeper(["replay", log, "--policy", "ucp", "--what-if"]),
      ]);
      const { seconds } = execute(
        waykeeper(["run", "--instructions", instructions, "--policy", "ucp"]),
      );
      const figure = `${(seconds / estimate).toFixed(0)} times as fast, ${estimate.toFixed(2)} s against ${seconds.toFixed(0)} s`;
      report(
        `--what-if on the built-in mix, ${instructions} instructions a core`,
        figure,
        "100",
        seconds >= 100 * estimate,
      );
    }
  },

  "what-if-error"() {
    const mean = (errors) => (100 * errors.reduce((a, b) => a + b)) / errors.length;
    for (const [name, mixes] of mixSets(process.env.WAYKEEPER_DATA)) {
      if (mixes.length === 0) {
        report(`--what-if on ${name}`, "skipped; set WAYKEEPER_DATA");
        continue;
      }
      const errors = errorsOn(mixes, join(scratch, "lru.jsonl"));
      const means = Object.entries(errors).map(
        ([figure, each]) => `${figure} ${mean(each).toFixed(1)}%`,
      );
      const worst = `worst IPC ${(100 * Math.max(...errors.ipc)).toFixed(1)}%`;
      report(
        `Error of --what-if on ${name}, ${mixes.length} mixes`,
        `${means.join(", ")}, ${worst}`,
        "3%",
        mean(errors.ipc) <= 3,
      );
    }
  },

  async memory() {
    const { packed, tenfold, champsim } = await prepareTraces();
    const [once, tenTimes, xz] = [packed, tenfold, champsim].map((trace) =>
      peakMegabytes(ucpOn(trace)),
    );
    const mix = peakMegabytes(["compare"]);
    for (const [what, size] of [
      ["gzip din", once],
      ["xz ChampSim", xz],
      ["compare with no arguments", mix],
    ]) {
      report(`Peak memory, ${what}`, `${size.toFixed(0)} MB`, "under 250", size < 250);
    }
    const growth = tenTimes / once;
    report(
      "Peak memory at ten times the length",
      `${growth.toFixed(2)} times`,
      "under 1.1",
      growth < 1.1,
    );
  },

  start() {
    const bare = { program: process.execPath, args: ["-e", "0"] };
    const [help, node] = sideBySide(15, [waykeeper(["--help"]), bare]);
    const figure = `${help.toFixed(3)} s, ${(help / node).toFixed(2)} times a bare Node`;
    report("--help", figure, "under 0.2 s", help < 0.2);
    report(
      "compare with no arguments",
      `${sideBySide(1, [waykeeper(["compare"])])[0].toFixed(1)} s`,
    );
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
const unknown = wanted.find((name) => !(name in parts));
if (unknown)
  throw new Error(`there is no part ${unknown}; choose from ${Object.keys(parts).join(", ")}`);
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of wanted) await parts[name]();
