// A program of its own, in the manner of `xz -dc`: `node decode.js DECODER < packed > plain`.
import { readSync, writeFileSync } from "node:fs";
import { UNSUPPORTED_STATUS, Unsupported } from "../../../../base/bytes/container.js";
import { messageOf } from "../../../../base/errors.js";
import { decoders } from "./catalogue.js";

function* standardInput(): IterableIterator<Uint8Array> {
  const chunk = new Uint8Array(2 ** 16);
  for (let length = readSync(0, chunk); length > 0; length = readSync(0, chunk)) {
    yield chunk.subarray(0, length);
  }
}

try {
  const [, decode] = Object.entries(decoders).find(([id]) => id === process.argv[2]) ?? [];
  if (!decode) throw new Error("there is no such decoder");
  await decode(standardInput(), (bytes) => writeFileSync(1, bytes));
} catch (error) {
  writeFileSync(2, messageOf(error));
  process.exitCode = error instanceof Unsupported ? UNSUPPORTED_STATUS : 1;
}
