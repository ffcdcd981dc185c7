import { PROPERTY_NAMES } from "../../controllers/definition/promises.js";
import { policies, policyGroups } from "../../controllers/policies/catalogue.js";
import { expectation, fieldsOf, formatDefault } from "../../src/base/settings/fields.js";
import { formatClock } from "../../src/base/settings/quantities.js";
import { phaseSchema } from "../../src/inputs/curves/phase.js";
import { machineSchema } from "../../src/inputs/machines/machine-schema.js";
import { workloads } from "../../src/inputs/workloads/catalogue.js";
import { parametersOf } from "../../src/inputs/workloads/phases.js";
import { plantSchema } from "../../src/loop/plant-settings.js";
import { catalogue } from "../../src/output/catalogue.js";
import { checkSchema } from "../../src/setup/tolerances.js";
import { explain } from "../../src/studies/explain/explanation.js";
import { exampleOf, models } from "../../src/studies/models/catalogue.js";
import { anchorOf } from "./pages.js";

function table(titles, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell ?? "").join(" | ")} |`;
  return rows.length === 0
    ? []
    : [[line(titles), `|${"---|".repeat(titles.length)}`, ...rows.map(line)].join("\n")];
}

function settings(fields, prefix = "") {
  return table(
    ["Name", "Meaning", "Values", "Default"],
    fields.map((field) => [
      `\`${prefix}${field.path}\``,
      field.schema.description,
      expectation(field.schema),
      formatDefault(field),
    ]),
  );
}

// No built-in policy promises a bound on its harm.
const USUAL = PROPERTY_NAMES.filter((name) => name !== "no-harm");

const explained = ({ id }) => explain(id, { settings: [], options: [] });

async function stabilityTable() {
  const rows = (await Promise.all(policies.map(explained))).map(({ id, promises }) => {
    const { keeps = [], breaks = {}, howOften = {} } = promises;
    const cell = (name) => {
      if (name in breaks) return howOften[name] ? `${howOften[name]} breaks` : "**breaks**";
      return keeps.includes(name) ? "keeps" : "–";
    };
    return [`[\`${id}\`](#${id})`, ...USUAL.map(cell)];
  });
  return table(["Policy", ...USUAL.map((name) => `\`${name}\``)], rows);
}

async function policySection(policy) {
  const { id, summary, credit, notes, hardware, needsPcs, clock, promises, statechart } =
    await explained(policy);
  const breaks = Object.entries(promises.breaks ?? {}).map(([name, how]) => [
    [`\`${name}\``, promises.howOften?.[name]].filter(Boolean).join(", "),
    how,
  ]);
  const needs = [
    needsPcs && "Needs program counters.",
    hardware.monitors && `Monitors: ${hardware.monitors.map((each) => `\`${each}\``).join(", ")}.`,
    hardware.enforcement && `Enforcement: \`${hardware.enforcement}\`.`,
    policy.signals && `Epoch: ${formatClock(clock)}.`,
  ];
  return [
    `#### \`${id}\``,
    [`${summary}.`, ...needs.filter(Boolean)].join(" "),
    ...(credit ? [`Source: ${credit}.`] : []),
    ...(notes.length > 0 ? [notes.map((note) => `- ${note}`).join("\n")] : []),
    ...settings(policy.parameters ? fieldsOf(policy.parameters) : [], "policy."),
    ...table(["Breaks", "How"], breaks),
    ...(statechart ? [`\`\`\`mermaid\n${statechart}\n\`\`\``] : []),
  ];
}

async function groupSection({ title, policies }) {
  return [`### ${title}`, ...(await Promise.all(policies.map(policySection))).flat()];
}

function policyIndex() {
  const rows = policyGroups.map(({ title, policies }) => [
    title,
    policies.map(({ id }) => `[\`${id}\`](#${id})`).join(", "),
  ]);
  return table(["For", "Policies"], rows);
}

/** The text of docs/reference.md. */
export async function reference() {
  const fields = fieldsOf(machineSchema);
  const isPrivate = ({ path }) => /^(energy\.)?(l1i|l1d|l2)\./.test(path);
  const privateDefaults = ["l1i", "l1d", "l2"].map((level) => [
    `\`${level}\``,
    ...["size", "ways", "latency", "wakeCycles"].map((key) =>
      formatDefault(fields.find(({ path }) => path === `${level}.${key}`)),
    ),
  ]);
  const listed = (title, kind) => [
    `## ${title}`,
    ...table(
      ["Id", "Summary"],
      catalogue[kind].map(({ id, summary }) => [`\`${id}\``, summary]),
    ),
  ];
  const paragraphs = [
    "## Policies",
    "[Choosing a policy](choosing.md) says where to start.",
    ...policyIndex(),
    ...(await Promise.all(policyGroups.map(groupSection))).flat(),
    "## Stability",
    "What each policy declares of the [properties](stability.md#properties), with its default parameters. A dash is a property that does not apply, for want of a promised bound. A default check can miss what breaks only sometimes or rarely.",
    ...(await stabilityTable()),
    ...listed("Allocators", "allocators"),
    "## Machine settings",
    ...settings(fields.filter((field) => !isPrivate(field))),
    "The private levels have the LLC's settings, less `inclusion`, `indexing` and `array`, also under `energy`. They take only the plain replacement policies, and only the L2 has a `prefetcher`. `l2=none` removes one. Their `fixedDynamic` is 0, and these defaults differ:",
    ...table(["Level", "size", "ways", "latency", "wakeCycles"], privateDefaults),
    ...listed("Machines", "machines"),
    ...listed("Replacement policies", "replacement"),
    ...listed("Prefetchers", "prefetchers"),
    ...listed("Monitors", "monitors"),
    "## Plant settings",
    ...settings(fieldsOf(plantSchema), "plant."),
    "## Phases of curves",
    ...settings(fieldsOf(phaseSchema)),
    "## Tolerances of check",
    ...settings(fieldsOf(checkSchema), "check."),
    "## Workloads",
    ...workloads.flatMap((workload) => [
      `### \`${workload.id}\``,
      `${workload.summary}.`,
      ...settings(fieldsOf(parametersOf(workload))),
    ]),
    "The workloads `real-NAME` are [real programs](real-programs.md), and have no parameters.",
    "## Models",
    ...models.flatMap((model) => [
      `### \`${model.id}\``,
      `${model.summary}.`,
      `\`\`\`sh\n${exampleOf(model)}\n\`\`\``,
      ...settings(model.parameters ? fieldsOf(model.parameters) : []),
    ]),
  ];
  const contents = paragraphs
    .filter((paragraph) => paragraph.startsWith("## "))
    .map((heading) => heading.slice(3))
    .map((title) => `[${title}](#${anchorOf(title)})`);
  const head = [
    "# Reference",
    "<!-- Derived from the code: `npm test -- -u` writes it again. -->",
    contents.join(" · "),
  ];
  return `${[...head, ...paragraphs].join("\n\n")}\n`;
}
