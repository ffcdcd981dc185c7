// One small measurement, written as each tool would. The layouts follow the tools' format strings.
import { withLog } from "../../src/inputs/logs/log.js";
import { survey } from "../../src/inputs/logs/survey.js";

/** Three intervals of half a second, on two cores. */
export const MEASURED = [0, 1, 2].map((interval) =>
  [0, 1].map((core) => ({
    instructions: (1200 + 300 * interval - 700 * core) * 1e6,
    cycles: 1000e6,
    misses: (2 + interval + 10 * core) * 1e6,
    references: (8 + 4 * interval + 40 * core) * 1e6,
    kilobytes: 1024 * (1 + core),
  })),
);
const JOULES = [20.25, 21.5, 19.75];

export const TOTALS = { seconds: 1.5, llcMisses: 48e6, llcAccesses: 192e6 };
export const WORK = { instructions: 6900e6, cycles: 6000e6 };

export function inspected(path, options = {}) {
  return withLog(path, options, async (log) => ({
    format: log.format.id,
    ...(await survey(log)),
    notes: [...log.reading.notes],
    warnings: log.reading.warnings.map((warning) => warning.replace(path, "LOG")),
  }));
}

const lines = (list) => `${list.flat(9).join("\n")}\n`;

const PERF_EVENTS = {
  cycles: "cycles",
  instructions: "instructions",
  misses: "cache-misses",
  references: "cache-references",
};

/** `row` gets the time, the core, the count, its unit and the event. */
function perf(row, banner = []) {
  const rows = MEASURED.map((cores, i) => {
    const time = (0.500123456 + i / 2).toFixed(9);
    const counts = Object.entries(PERF_EVENTS).map(([key, event]) =>
      cores.map((core, number) => row(time, number, core[key], "", event)),
    );
    return [counts, row(time, 0, JOULES[i], "Joules", "power/energy-pkg/")];
  });
  return lines(["# started on Mon Jan  5 10:00:00 2026", "", banner, rows]);
}

export function perfPlain(locale = "en-US", place = (core) => `CPU${core}`) {
  const header = "#           time CPU                    counts unit events";
  return perf((time, core, count, unit, event) => {
    const number = count.toLocaleString(locale, { minimumFractionDigits: unit ? 2 : 0 });
    const share = (55.17).toLocaleString(locale);
    return `${time.padStart(16)} ${place(core)} ${number.padStart(22)} ${unit.padEnd(4)} ${event.padEnd(25)} (${share}%)`;
  }, header);
}

export function perfCsv(separator = ",", mark = ".", place = (core) => [`CPU${core}`]) {
  return perf((time, core, count, unit, event) =>
    [time.padStart(16), ...place(core), count.toFixed(unit ? 2 : 0).replace(".", mark)]
      .concat([unit, event, 500123456, `100${mark}00`, "", ""])
      .join(separator),
  );
}

export function perfJson(mark = ".", place = (core) => `"cpu" : "${core}"`) {
  return perf(
    (time, core, count, unit, event) =>
      `{"interval" : ${time}, ${place(core)}, "counter-value" : "${count.toFixed(6).replace(".", mark)}", "unit" : "${unit}", ` +
      `"event" : "${event}", "event-runtime" : 500123456, "pcnt-running" : 100${mark}00, "metric-value" : 0${mark}000000, "metric-unit" : ""}`,
  );
}

/** At two samples a second, stamps repeat. The run passes midnight. */
const PQOS_TIMES = ["2026-01-05 23:59:59", "2026-01-05 23:59:59", "2026-01-06 00:00:00"];
const PQOS_LABELS = ["28-55,84-90", "28-55,84-99"];

const pqosValues = ({ instructions, cycles, misses, references, kilobytes }) => [
  (instructions / cycles).toFixed(2),
  `${misses}`,
  `${references}`,
  kilobytes.toFixed(1),
  "100.0",
  "20.0",
];

/** It ends a line only when it starts the next. */
export function pqosText() {
  const titles = ["IPC", "MISSES", "REFERENCES", "LLC[KB]", "MBL[MB/s]", "MBR[MB/s]"];
  const row = (label, cells) =>
    label.slice(0, 8).padStart(8) + cells.map((cell) => cell.padStart(12)).join("");
  const samples = MEASURED.map((cores, i) => [
    `TIME ${PQOS_TIMES[i]}`,
    row("CORE", titles),
    cores.map((core, number) =>
      row(
        PQOS_LABELS[number],
        pqosValues(core).map((cell) => cell.replace(/^(\d+)000$/, "$1k")),
      ),
    ),
  ]);
  return lines([
    "NOTE:  Mixed use of MSR and kernel interfaces to manage",
    "       CAT or CMT & MBM may lead to unexpected behavior.",
    samples,
  ]);
}

export function pqosCsv() {
  const rows = MEASURED.map((cores, i) =>
    cores.map((core, number) => `${PQOS_TIMES[i]},"${PQOS_LABELS[number]}",${pqosValues(core)}`),
  );
  return lines(["Time,Core,IPC,LLC Misses,LLC References,LLC[KB],MBL[MB/s],MBR[MB/s]", rows]);
}

export function pqosXml() {
  const tags = [
    "time",
    "core",
    "ipc",
    "llc_misses",
    "llc_references",
    "l3_occupancy_kB",
    "mbm_local_MB",
    "mbm_remote_MB",
  ];
  const record = (values) =>
    [
      "<record>",
      values.map((value, i) => `\t<${tags[i]}>${value}</${tags[i]}>`),
      "</record>",
    ].flat();
  const records = MEASURED.map((cores, i) =>
    cores.map((core, number) => record([PQOS_TIMES[i], PQOS_LABELS[number], ...pqosValues(core)])),
  );
  return lines(['<?xml version="1.0" encoding="UTF-8"?>', "<records>", records, "</records>"]);
}

/** An old one has semicolons, names each group once, and gives a core no INST or ACYC. */
export function pcm(isOld = false) {
  const TICKS = 1250e6;
  const basic = ({ instructions, cycles, misses, references }, cores) => ({
    EXEC: instructions / TICKS / cores,
    IPC: (instructions / cycles).toFixed(2),
    FREQ: cycles / TICKS / cores,
    L3MISS: misses / 1e6,
    L3HIT: 1 - misses / references,
  });
  const counts = ({ instructions, cycles }) => ({
    INST: instructions / 1e6,
    ACYC: cycles / 1e6,
    "TIME(ticks)": isOld ? "1.25e+03" : TICKS / 1e6,
  });
  const rows = MEASURED.map(([a, b], i) => {
    const all = Object.fromEntries(Object.keys(a).map((key) => [key, a[key] + b[key]]));
    const when = { Date: "2026-01-05", Time: `10:00:0${(0.7 + i / 2).toFixed(3)}` };
    return [
      ["System", { ...when, ...basic(all, 2), ...counts(all) }],
      [isOld ? "Socket0" : "Socket 0", { ...basic(all, 2), TEMP: "N/A" }],
      ["Proc Energy (Joules)", { SKT0: `${JOULES[i]} ` }],
      ...[a, b].map((core, number) => [
        `Core${number} (Socket 0)`,
        { ...basic(core, 1), L3OCC: core.kilobytes, ...(!isOld && counts(core)) },
      ]),
    ];
  });
  const line = (cells) => `${cells.join(isOld ? ";" : ",")}${isOld ? ";" : ","}`;
  return lines([
    line(
      rows[0].flatMap(([group, values]) =>
        Object.keys(values).map((_, i) => (isOld && i > 0 ? "" : group)),
      ),
    ),
    line(rows[0].flatMap(([, values]) => Object.keys(values))),
    rows.map((row) => line(row.flatMap(([, values]) => Object.values(values)))),
  ]);
}

/** Out-of-order CPUs, whose `numInsts` has the squashed instructions in it. */
export function gem5({ isCumulative = false, isOld = false } = {}) {
  const named = (name) =>
    isOld
      ? name.replace(/(sim|final|demand)([A-Z])/, (_, a, b) => `${a}_${b.toLowerCase()}`)
      : name;
  const stat = (name, value, about = "") => `${named(name).padEnd(50)} ${value}  # ${about}`;
  const dumps = MEASURED.map((_, i) => {
    const counted = MEASURED.slice(isCumulative ? 0 : i, i + 1);
    const of = (key, cores) =>
      counted
        .flatMap((interval) => cores.map((core) => interval[core][key]))
        .reduce((a, b) => a + b);
    const llc = (name, key) => [
      ...[0, 1].map((core) => stat(`system.l3.${name}::cpu${core}.data`, of(key, [core]))),
      stat(`system.l3.${name}::total`, of(key, [0, 1])),
    ];
    return [
      "",
      "---------- Begin Simulation Statistics ----------",
      stat("simTicks", counted.length * 5e8),
      stat("finalTick", 7e9 + (i + 1) * 5e8),
      stat("simFreq", 1e9),
      stat("simInsts", 99e9 * (i + 1)),
      [0, 1].map((core) => [
        stat(`system.cpu${core}.numCycles`, of("cycles", [core])),
        stat(
          `system.cpu${core}.numInsts`,
          2 * of("instructions", [core]),
          "Number of executed instructions (Count)",
        ),
        stat(`system.cpu${core}.executeStats0.numInsts`, 2 * of("instructions", [core])),
        stat(
          `system.cpu${core}.${isOld ? "committedInsts" : "commitStats0.numInsts"}`,
          of("instructions", [core]),
        ),
        stat(`system.cpu${core}.cpi`, "nan"),
        `system.cpu${core}.stalls | 1 50.00% 50.00% | 1 50.00% 100.00%`,
      ]),
      llc("demandMisses", "misses"),
      llc("demandAccesses", "references"),
      "",
      "---------- End Simulation Statistics   ----------",
    ];
  });
  return lines(dumps);
}

export function plainCsv() {
  const rows = MEASURED.map((cores, i) =>
    cores.map((core, number) =>
      [
        (i + 1) / 2,
        ["café", "db"][number],
        core.instructions,
        core.cycles,
        core.references,
        core.misses,
        JOULES[i],
      ].join(),
    ),
  );
  return lines(["time_s,core,instructions,cycles,llc_accesses,llc_misses,machine_energy_j", rows]);
}
