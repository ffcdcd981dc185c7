// The thread that reads a trace for `TraceAhead`.
import { once } from "node:events";
import { type MessagePort, parentPort } from "node:worker_threads";
import { InputError } from "../../../base/errors.js";
import { formatNamed } from "../catalogue.js";
import { Trace } from "../trace.js";
import {
  BATCHES_PER_PARCEL,
  batchesIn,
  type Label,
  type Order,
  PARCELS,
  type Parcel,
} from "./parcels.js";

async function read(port: MessagePort, order: Order): Promise<void> {
  const stop = new AbortController();
  const { signal } = stop;
  const batches = batchesIn(order);
  let free = PARCELS;
  port.on("message", (goesOn: boolean) => (goesOn ? free++ : stop.abort()));

  let trace: Trace | undefined;
  let labels: Label[] = [];
  const send = (fault?: string): void => {
    const facts = trace && { format: trace.format, traits: trace.traits };
    const parcel: Parcel = { facts, labels, fault };
    port.postMessage(parcel);
    labels = [];
  };
  try {
    const format = formatNamed(order.format);
    trace = await Trace.open(order.location, { ...order.options, format, signal });
    for (let at = 0; ; at = (at + 1) % batches.length) {
      while (free === 0) await once(port, "message", { signal });
      const batch = await trace.next(batches[at]);
      if (batch && batch !== batches[at]) batches[at].take(batch);
      labels.push({ length: batch?.length, progress: trace.progress, remarks: trace.remarks });
      if (labels.length < BATCHES_PER_PARCEL) continue;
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
port?.once("message", (order: Order) => read(port, order));
