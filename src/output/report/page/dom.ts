type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | false | undefined>>;

/** A string becomes a text node, never markup, so a user's text stays text. */
function fill<Made extends Element>(
  element: Made,
  attributes: Attributes,
  children: readonly Child[],
): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(text: string, label: string, action: () => void): HTMLButtonElement {
  const made = html("button", { type: "button", title: label, "aria-label": label }, text);
  made.addEventListener("click", action);
  return made;
}

export function swatch(colour: string): HTMLElement {
  return html("i", { class: "swatch", style: `background:${colour}` });
}

export interface Column<Row> {
  readonly title: string;
  cell(row: Row): Child;
}

/** The first column heads its rows. A column with nothing in it is left out. */
export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): HTMLElement {
  const filled = columns
    .map(({ title, cell }) => ({ title, cells: rows.map(cell) }))
    .filter(({ cells }) => cells.some(Boolean));
  const body = rows.map((_, row) =>
    html(
      "tr",
      {},
      ...filled.map(({ cells }, i) =>
        i === 0 ? html("th", { scope: "row" }, cells[row]) : html("td", {}, cells[row] || "–"),
      ),
    ),
  );
  const head = html("tr", {}, ...filled.map(({ title }) => html("th", { scope: "col" }, title)));
  return html(
    "div",
    { class: "scrolls", tabindex: 0 },
    html("table", {}, html("thead", {}, head), html("tbody", {}, ...body)),
  );
}

export function facts(entries: readonly (readonly [string, Child])[]): HTMLElement {
  return html(
    "dl",
    {},
    ...entries.flatMap(([term, text]) =>
      text ? [html("dt", {}, term), html("dd", {}, text)] : [],
    ),
  );
}

/** Calls back with the element's width, at first and whenever that changes. */
export function onWidth(element: Element, draw: (width: number) => void): void {
  let known = 0;
  new ResizeObserver(([{ contentRect }]) => {
    const width = Math.floor(contentRect.width);
    // In the next frame, since drawing changes the height that is being observed.
    if (width > 0 && width !== known) requestAnimationFrame(() => draw(width));
    known = width;
  }).observe(element);
}
