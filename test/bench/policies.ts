import { policyGroups } from "../../controllers/policies/catalogue.js";
import { ONLINE } from "../support/policies.js";
import {
  instructionsSimulated,
  report,
  scratch,
  shareUnder,
  sideBySide,
  waykeeper,
} from "./measure.js";
import { prepareTraces } from "./traces.js";

const IDS = ONLINE;
const RESIZING = idsIn(/^Energy/);

/** The policies of the catalogue's groups with such a title. */
function idsIn(title) {
  const groups = policyGroups.filter((group) => title.test(group.title));
  if (groups.length === 0) throw new Error(`no group of policies matches ${title}`);
  return groups.flatMap(({ policies }) => policies.map(({ id }) => id));
}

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
      target && `${target}%`,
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

export const policyParts = {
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
    const ofThreads = idsIn(/^Threads/);
    const others = idsIn(/partitioning ways|^Fairness/).filter((id) => id !== "ucp");
    against("ucp", 60, "the built-in mix", ["--instructions", "4M", "--epoch", "1M"], others);
    against("ucp", 60, "two threads", threads, ofThreads);
  },

  "policies-sharing"() {
    const mix = ["--instructions", "4M", "--epoch", "1M"];
    against(
      "ucp",
      undefined,
      "the built-in mix",
      mix,
      idsIn(/steering lines|sets, banks|replacement|^Servers/),
    );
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
};
