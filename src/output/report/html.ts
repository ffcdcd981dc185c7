import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { ReportData } from "../../studies/page-data/data.js";

/** The build puts the page's bundled script and styles beside the command. */
function asset(name: string): string {
  return readFileSync(new URL(name, import.meta.url), "utf8");
}

/** One file that needs nothing else. Its policy forbids every request, and any script but its own. */
export function htmlOf(data: ReportData): string {
  const script = asset("page.js");
  const hash = createHash("sha256").update(script).digest("base64");
  // With no `<` in it, a user's text cannot end the element. The script sets it only as text.
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
<title>waykeeper report</title>
<link rel="icon" href="data:,">
<style>${asset("page.css")}</style>
</head>
<body>
<noscript>This report draws its charts with JavaScript. Save it, and open it in a browser.</noscript>
<script type="application/json" id="data">${json}</script>
<script>${script}</script>
</body>
</html>
`;
}
