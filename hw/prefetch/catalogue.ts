import { ipStride } from "./ip-stride.js";
import { nextLine } from "./next-line.js";
import { stream } from "./stream.js";

export const prefetchers = [nextLine, ipStride, stream] as const;

declare module "../contract/ids.js" {
  interface Catalogues {
    prefetchers: (typeof prefetchers)[number];
  }
}
