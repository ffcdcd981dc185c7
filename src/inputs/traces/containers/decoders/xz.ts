import type { Decoder } from "./bytes.js";

export const unxz: Decoder = async (chunks, write) => {
  const { default: xz } = await import("xz-decompress");
  const packed = new ReadableStream<Uint8Array>({
    pull(controller) {
      const { done, value } = chunks.next();
      if (done) controller.close();
      else controller.enqueue(new Uint8Array(value));
    },
  });
  for await (const chunk of new xz.XzReadableStream(packed)) write(chunk);
};
