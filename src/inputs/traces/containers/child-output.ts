import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { Readable } from "node:stream";
import { TemporaryFolder } from "../../../base/files/temporary-folder.js";

const CHUNK_BYTES = 2 ** 17;
const MOST_QUEUED = 3;

export interface ChildOutput {
  /** For the child's standard output. Destroy our copy once the child has its own. */
  readonly writer: Socket;
  /** Each chunk is valid until the next one is asked for. */
  readonly chunks: Readable;
}

/**
 * A pipe for a child that is read into the same few buffers. Node's own allocates every chunk,
 * which at 64 bytes an instruction costs as much as the simulation. Only a socket that we connect
 * takes buffers of ours; where none can be made, this gives undefined.
 */
export async function openChildOutput(): Promise<ChildOutput | undefined> {
  const server = createServer({ pauseOnConnect: true });
  const folder = new TemporaryFolder();
  try {
    // Only this user can enter the folder, so nobody else can connect first.
    const path = folder.pathOf("pipe");
    await once(server.listen(path), "listening");
    const chunks = readInto(path);
    const writer = await new Promise<Socket>((resolve, reject) => {
      server.once("connection", resolve).once("error", reject);
      chunks.once("error", reject);
    });
    return { writer, chunks };
  } catch {
    return undefined;
  } finally {
    server.close();
    folder.remove();
  }
}

function readInto(path: string): Readable {
  // Besides those in the queue, one is in use and one is filling.
  const ring = Array.from({ length: MOST_QUEUED + 2 }, () => Buffer.allocUnsafeSlow(CHUNK_BYTES));
  let reads = 0;
  const chunks = new Readable({
    objectMode: true,
    highWaterMark: MOST_QUEUED,
    read: () => socket.resume(),
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  const socket = connect({
    path,
    onread: {
      buffer: () => ring[reads++ % ring.length],
      callback: (length, buffer) => chunks.push(buffer.subarray(0, length)),
    },
  });
  socket.on("end", () => chunks.push(null)).on("error", (error) => chunks.destroy(error));
  return chunks;
}
