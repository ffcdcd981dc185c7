import type { Container } from "../../../base/bytes/container.js";
import { isUtf16, toUtf8, UTF_16 } from "../../../base/bytes/utf-16.js";
import { inChild } from "./child-decoder.js";
import { gunzip } from "./gzip.js";
import { tarMembers } from "./tar.js";
import { zipMembers } from "./zip.js";
import { unzstd } from "./zstd.js";

function magic(pattern: RegExp): Container["fits"] {
  return (head) => pattern.test(head.toString("hex"));
}

/** Tar comes first, since it starts with a member's name, which may be any bytes. */
const containers: readonly Container[] = [
  { name: "tar", fits: magic(/^.{514}7573746172(00|202000)/), members: tarMembers },
  { name: "gzip", fits: magic(/^1f8b08[01]/), unpack: gunzip },
  { name: "xz", fits: magic(/^fd377a585a00/), unpack: inChild("xz", "xz") },
  {
    name: "bzip2",
    fits: magic(/^425a683.(314159265359|177245385090)/),
    unpack: inChild("bzip2", "bzip2"),
  },
  { name: "zstd", fits: magic(/^(28b52ffd|5.2a4d18)/), unpack: unzstd },
  { name: "compress", fits: magic(/^1f9d([08][9a-f]|[19]0)/), unpack: inChild("compress") },
  { name: "snappy", fits: magic(/^ff060000734e61507059/), unpack: inChild("snappy") },
  { name: "zip", fits: magic(/^504b(0304|0506)/), members: zipMembers },
  { name: "LZ4", fits: magic(/^04224d18/), tool: "lz4 -dc" },
  { name: "7-Zip", fits: magic(/^377abcaf271c/), tool: "7z x -so" },
  { name: "RAR", fits: magic(/^526172211a07/), tool: "unrar p -inul" },
  ...UTF_16.map(
    (encoding): Container => ({
      name: "UTF-16",
      fits: (head) => isUtf16(head, encoding),
      unpack: (packed) => toUtf8(packed, encoding),
    }),
  ),
];

/** Enough for every container's magic bytes. */
export const MAGIC_BYTES = 512;

export function containerOf(head: Buffer): Container | undefined {
  return containers.find((container) => container.fits(head));
}
