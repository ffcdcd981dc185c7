import { regretSection } from "./regret.js";
import "uplot/dist/uPlot.min.css";
import "./style.css";
import type { ReportData } from "../../../studies/page-data/data.js";
import { answer } from "./answer.js";
import { html } from "./dom.js";
import { followKeys } from "./keyboard.js";
import { overlaySection } from "./overlay.js";
import { profileSection } from "./profile-section.js";
import { runSection } from "./run-section.js";
import { setup } from "./setup.js";
import { studySection } from "./study-section.js";
import { RunView, TimeAxis } from "./view.js";

const data: ReportData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const { runs, studies, profiles, baseline } = data;
const isOneMix = baseline !== undefined && runs.every(({ track }) => track.isTimed);
const shared = isOneMix ? new TimeAxis(runs) : undefined;
const views = runs.map((run) => new RunView(run, shared ?? new TimeAxis([run])));
for (const view of views.toReversed()) view.open();
const sections = views.map((view, index) =>
  runSection(view, index, baseline === undefined ? [view.run] : runs),
);

const hasRuns = runs.length > 0;
const named = hasRuns ? runs : profiles.flatMap(({ programs }) => programs);

document.title = `${named.map(({ name }) => name).join(", ") || "Sweep"} · waykeeper`;
document.body.append(
  html(
    "main",
    {},
    hasRuns && answer(data),
    data.regret && regretSection(data.regret, views),
    shared && overlaySection(views, shared),
    ...sections,
    ...studies.map((study, i) => studySection(study, !hasRuns && i === 0)),
    ...profiles.map((profile, i) => profileSection(profile, !hasRuns && studies.length + i === 0)),
    setup(data),
  ),
);
followKeys(views, sections);
