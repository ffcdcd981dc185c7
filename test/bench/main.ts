// `npm run bench [PART…]`. docs/performance.md gives the method.
import { cpus } from "node:os";
import { logParts } from "./logs.js";
import { execute, peakMegabytes, report, shareUnder, sideBySide, waykeeper } from "./measure.js";
import { policyParts } from "./policies.js";
import { prepareTraces } from "./traces.js";

const DINERO_CACHES = [
  "-l1-isize 32k -l1-ibsize 64 -l1-iassoc 8 -l1-dsize 32k -l1-dbsize 64 -l1-dassoc 8",
  "-l2-usize 256k -l2-ubsize 64 -l2-uassoc 8 -l3-usize 2m -l3-ubsize 64 -l3-uassoc 16 -informat d",
].flatMap((flags) => flags.split(" "));

const ucpOn = (trace) => ["run", "--trace", trace, "--policy", "ucp", "--json"];
const coreOf = (trace) => JSON.parse(execute(waykeeper(ucpOn(trace))).stdout).cores[0];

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

  ...policyParts,
  ...logParts,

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
