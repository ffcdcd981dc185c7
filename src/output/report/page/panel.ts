import { type Cell, csvRow } from "../../../base/text/text-cell.js";
import { PAPER } from "./colours.js";
import { button, html, onWidth } from "./dom.js";
import { drawFigure, type Figure } from "./figure.js";
import { latexTable } from "./latex.js";
import { spotlight, theme } from "./view.js";

/** What a chart is saved as. */
export interface Saving {
  /** The name of the files that the figure is saved as, without an ending. */
  name(): string;
  picture(): SVGSVGElement;
  rows(): readonly (readonly Cell[])[];
}

/** The width of two columns of a paper, at 96 pixels an inch. */
export const PAPER_WIDTH = 672;

function download(name: string, type: string, content: string): void {
  const href = URL.createObjectURL(new Blob([content], { type }));
  html("a", {
    href,
    download: name.replace(/[^\p{L}\p{N}.-]+/gu, "-").replace(/^[-.]+/, ""),
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A chart under its title, with the buttons that save it. */
export function panel(
  title: string,
  aside: readonly (Node | string)[],
  body: Element,
  saving: Saving,
): HTMLElement {
  const asSvg = (): void => {
    // XML has no way to hold most control characters.
    const text = new XMLSerializer().serializeToString(saving.picture()).replace(/\p{Cc}/gu, " ");
    download(
      `${saving.name()}.svg`,
      "image/svg+xml",
      `<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`,
    );
  };
  const asCsv = (): void =>
    download(`${saving.name()}.csv`, "text/csv", saving.rows().map(csvRow).join(""));
  return framed(title, aside, body, [
    button("SVG", `Save ${title} as SVG`, asSvg),
    button("CSV", `Save the data of ${title} as CSV`, asCsv),
  ]);
}

/** A table under its title, with the buttons that save the text of its cells. */
export function tablePanel(title: string, name: string, table: HTMLElement): HTMLElement {
  const rows = (): string[][] =>
    [...table.querySelectorAll("tr")].map(({ cells }) =>
      [...cells].map(({ textContent }) => textContent ?? ""),
    );
  const asLatex = (): void => download(`${name}.tex`, "application/x-tex", latexTable(rows()));
  const asCsv = (): void => download(`${name}.csv`, "text/csv", rows().map(csvRow).join(""));
  return framed(title, [], table, [
    button("LaTeX", `Save ${title} as LaTeX`, asLatex),
    button("CSV", `Save ${title} as CSV`, asCsv),
  ]);
}

function framed(
  title: string,
  aside: readonly (Node | string)[],
  body: Element,
  saves: readonly HTMLElement[],
): HTMLElement {
  const buttons = html("span", { class: "saving" }, ...saves);
  return html(
    "figure",
    {},
    html(
      "figcaption",
      {},
      html("b", {}, title),
      html("span", { class: "aside" }, ...aside),
      buttons,
    ),
    body,
  );
}

/** A panel whose figure fills its width, and is drawn again when that or its content changes. */
export function figurePanel(
  title: string,
  height: number,
  source: Omit<Saving, "picture"> & { figure(): Figure },
  aside: readonly (Node | string)[] = [],
): { element: HTMLElement; draw(): void } {
  const body = html("div", { class: "drawing", style: `height:${height}px` });
  let width = 0;
  const draw = (): void => {
    if (width > 0)
      body.replaceChildren(drawFigure(source.figure(), theme.value, [width, height], false));
  };
  onWidth(body, (now) => {
    width = now;
    draw();
  });
  theme.watch(draw);
  spotlight.watch(draw);
  const picture = (): SVGSVGElement =>
    drawFigure(
      source.figure(),
      PAPER,
      [Math.min(PAPER_WIDTH, Math.max(width, PAPER_WIDTH / 2)), height],
      true,
    );
  return { element: panel(title, aside, body, { ...source, picture }), draw };
}
