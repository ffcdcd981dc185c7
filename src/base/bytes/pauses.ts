/** Stands among the chunks of a pipe wherever its writer has been silent for a while. */
export const PAUSE: Buffer = Buffer.alloc(0);

const SILENCE_MS = 25;

/** A writer that has been silent so often waits for time to pass, and is not just slow to start. */
const PATIENCE = 10;

/**
 * Marks the pauses in plain text, again and again while one lasts. Packed data gets no marks, since
 * its readers need whole headers.
 */
export async function* withPauses(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const source = chunks[Symbol.asyncIterator]();
  let isText: boolean | undefined;
  let silences = 0;
  for (;;) {
    const next = source.next();
    for (let inRow = 0; isText && (await isSlow(next)); inRow++) {
      silences++;
      if (silences === PATIENCE || (silences > PATIENCE && inRow % PATIENCE === 0)) yield PAUSE;
    }
    const { done, value } = await next;
    if (done) return;
    isText ??= !/[^\t\n\r\P{Cc}]|\ufffd/u.test(
      value.toString("utf8", 0, 32).replaceAll("\u001b", ""),
    );
    yield value;
  }
}

function isSlow(promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, SILENCE_MS, true);
    const settle = (): void => {
      clearTimeout(timer);
      resolve(false);
    };
    promise.then(settle, settle);
  });
}
