import type { Decoder } from "./bytes.js";
import { bunzip2 } from "./bzip2.js";
import { uncompress } from "./compress.js";
import { unsnappy } from "./snappy.js";
import { unxz } from "./xz.js";
import { unzstd } from "./zstd.js";

/** These need nothing but Node. */
export const decoders = {
  bzip2: bunzip2,
  compress: uncompress,
  snappy: unsnappy,
  xz: unxz,
  zstd: unzstd,
} satisfies Record<string, Decoder>;

export type DecoderId = keyof typeof decoders;
