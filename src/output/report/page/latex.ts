/** What LaTeX would take for a command, or its default fonts would print as something else. */
const ESCAPES: Readonly<Record<string, string>> = {
  ...Object.fromEntries([..."#$%&_{}"].map((sign) => [sign, `\\${sign}`])),
  // At the start of a row, these would be read as part of the line break before it.
  ...Object.fromEntries([..."[]*"].map((sign) => [sign, `{${sign}}`])),
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "-": "{-}",
  "−": "$-$",
  "–": "--",
  µ: "$\\mu$",
  "×": "$\\times$",
};

function escaped(text: string): string {
  const sign = (one: string, at: number): string =>
    one === "-" && text[at + 1] !== "-" ? one : (ESCAPES[one] ?? one);
  return text.replace(/\p{Cc}/gu, " ").replace(/./gs, sign);
}

/** A `tabular` that needs no package. The first row is the head, and the first column names the rows. */
export function latexTable([head, ...body]: readonly (readonly string[])[]): string {
  const row = (cells: readonly string[]): string => `${cells.map(escaped).join(" & ")} \\\\`;
  return [
    `\\begin{tabular}{l${"r".repeat(head.length - 1)}}`,
    "\\hline",
    row(head),
    "\\hline",
    ...body.map(row),
    "\\hline",
    "\\end{tabular}\n",
  ].join("\n");
}
