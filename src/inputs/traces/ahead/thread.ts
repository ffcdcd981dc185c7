// The thread that reads a trace for `TraceAhead`.
import { once } from "node:events";
import { type MessagePort, parentPort } from "node:worker_threads";
import { InputError } from "../../../base/errors.js";
import { formatNamed } from "../catalogue.js";
import { Trace } from "../trace.js";
import {
  BATCHES_PER_MESSAGE,
  type BatchMessage,
  type BatchState,
  batchesIn,
  MESSAGES_IN_FLIGHT,
  type ReadRequest,
} from "./messages.js";

async function read(port: MessagePort, request: ReadRequest): Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;
  const batches = batchesIn(request);
  let free = MESSAGES_IN_FLIGHT;
  port.on("message", (goesOn: boolean) => (goesOn ? free++ : stop.abort()));

  let trace: Trace | undefined;
  let states: BatchState[] = [];
  const send = (fault?: string): void => {
    const facts = trace && { format: trace.format, traits: trace.traits };
    const message: BatchMessage = { facts, states, fault };
    port.postMessage(message);
    states = [];
  };
  try {
    const format = formatNamed(request.format);
    trace = await Trace.open(request.location, { ...request.options, format, signal });
    for (let at = 0; ; at = (at + 1) % batches.length) {
      while (free === 0) await once(port, "message", { signal });
      const batch = await trace.next(batches[at]);
      if (batch && batch !== batches[at]) batches[at].take(batch);
      states.push({ length: batch?.length, progress: trace.progress, remarks: trace.remarks });
      if (states.length < BATCHES_PER_MESSAGE) continue;
      send();
      free--;
    }
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof InputError)) throw error;
    send(error.message);
  } finally {
    trace?.close();
    port.close();
  }
}

// The listener for later messages must be there before the next one is delivered, so this cannot await.
const port = parentPort;
port?.once("message", (request: ReadRequest) => read(port, request));
