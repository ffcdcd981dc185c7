import { cutShort } from "../../../../base/bytes/container.js";
import { messageOf } from "../../../../base/errors.js";
import type { Decoder } from "./bytes.js";

export const unzstd: Decoder = async (chunks, write) => {
  const { ZSTDDecoder } = await import("zstddec/stream");
  const decoder = new ZSTDDecoder();
  await decoder.init();
  // At damage the library gives empty chunks for ever. A sound step that gives none uses up a byte.
  let emptyStepsLeft = 0;
  function* counted(): Iterable<Uint8Array> {
    for (const chunk of chunks) {
      emptyStepsLeft = chunk.length;
      yield chunk;
    }
  }
  try {
    for (const chunk of decoder.decodeStreaming(counted())) {
      if (chunk.length > 0) write(chunk);
      else if (emptyStepsLeft-- === 0) throw new Error("bad data, or a window above 128 MiB");
    }
  } catch (error) {
    throw /^incomplete/i.test(messageOf(error)) ? cutShort() : error;
  }
};
