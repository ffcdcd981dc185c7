import { ipStride } from "./ip-stride.js";
import type { PrefetcherKind } from "./prefetcher.js";
import { stream } from "./stream.js";

const nextLine: PrefetcherKind = {
  summary: "Fetches the line after each load's",
  create: (_linesPerPage, ask) => () => ask(1),
};

export const prefetchers = { "next-line": nextLine, "ip-stride": ipStride, stream };

declare module "../contract/ids.js" {
  interface Catalogues {
    prefetchers: typeof prefetchers;
  }
}
