import { Unsupported } from "../../../../base/bytes/container.js";
import { messageOf } from "../../../../base/errors.js";
import type { Decoder } from "./bytes.js";

/** By XZ Embedded's error code. Headers have checksums of their own, so damage gives another. */
const LIMITS: Readonly<Record<string, string>> = {
  2: "has a SHA-256 check",
  3: "has a dictionary above 64 MiB",
  4: "has a dictionary above 64 MiB",
  6: "has a SHA-256 check, or a filter such as delta",
};

export const unxz: Decoder = async (chunks, write) => {
  const { default: xz } = await import("xz-decompress");
  const packed = new ReadableStream<Uint8Array>({
    pull(controller) {
      const { done, value } = chunks.next();
      if (done) controller.close();
      else controller.enqueue(new Uint8Array(value));
    },
  });
  try {
    for await (const chunk of new xz.XzReadableStream(packed)) write(chunk);
  } catch (error) {
    const [, code = ""] = /error code (\d+)$/.exec(messageOf(error)) ?? [];
    if (!LIMITS[code]) throw error;
    throw new Unsupported(
      `its xz data ${LIMITS[code]}, which the built-in decoder cannot read. Install xz, which can`,
    );
  }
};
