import { forEachCore, type PrefetcherKind } from "./prefetcher.js";

export const nextLine: PrefetcherKind<"next-line"> = {
  kind: "prefetcher",
  id: "next-line",
  summary: "Fetches the line after each load's",
  attach: forEachCore((_linesPerPage, ask) => () => ask(1)),
};
