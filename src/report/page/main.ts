import "uplot/dist/uPlot.min.css";
import "./style.css";
import type { ReportData } from "../data.js";
import { answer } from "./answer.js";
import { html } from "./dom.js";
import { runSection } from "./run-section.js";
import { setup } from "./setup.js";
import { RunView, TimeAxis } from "./view.js";

const data: ReportData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const { runs, baseline } = data;
const isOneMix = baseline !== undefined && runs.every(({ track }) => track.isTimed);
const shared = isOneMix ? new TimeAxis(runs) : undefined;
const sections = runs.map((run, index) =>
  runSection(
    new RunView(run, shared ?? new TimeAxis([run])),
    index,
    baseline === undefined ? [run] : runs,
  ),
);

document.title = `${runs.map(({ name }) => name).join(", ")} · waykeeper`;
document.body.append(html("main", {}, answer(data), ...sections, setup(data)));
