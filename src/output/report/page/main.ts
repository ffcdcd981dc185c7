import "uplot/dist/uPlot.min.css";
import "./style.css";
import type { ReportData } from "../../../studies/page-data/data.js";
import { answer } from "./answer.js";
import { html } from "./dom.js";
import { profileSection } from "./profile-section.js";
import { runSection } from "./run-section.js";
import { setup } from "./setup.js";
import { studySection } from "./study-section.js";
import { RunView, TimeAxis } from "./view.js";

const data: ReportData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const { runs, studies, profiles, baseline } = data;
const isOneMix = baseline !== undefined && runs.every(({ track }) => track.isTimed);
const shared = isOneMix ? new TimeAxis(runs) : undefined;
const sections = runs.map((run, index) =>
  runSection(
    new RunView(run, shared ?? new TimeAxis([run])),
    index,
    baseline === undefined ? [run] : runs,
  ),
);

const hasRuns = runs.length > 0;
const named = hasRuns ? runs : profiles.flatMap(({ programs }) => programs);

document.title = `${named.map(({ name }) => name).join(", ") || "Sweep"} · waykeeper`;
document.body.append(
  html(
    "main",
    {},
    hasRuns && answer(data),
    ...sections,
    ...studies.map((study, i) => studySection(study, !hasRuns && i === 0)),
    ...profiles.map((profile, i) => profileSection(profile, !hasRuns && studies.length + i === 0)),
    setup(data),
  ),
);
