// WebAssembly modules are compiled from this file too.

/** What the first stage tells the second. */
export enum Op {
  /** A load or fetch straight from the core. */
  Read,
  /** A read for a private cache, which will keep the line. */
  Fill,
  /** The same for a prefetch of the L2. */
  FillAhead,
  /** A store that no private cache has absorbed. */
  Write,
  /** A dirty line leaves the private caches. Unlike the requests above, it has no number. */
  WriteBack,
  /** A clean one does, which only an exclusive LLC takes. */
  CleanVictim,
  /** Dispatch needs a value that depends on a request. */
  Wait,
  /** Dispatch needs all requests up to this one to have issued. */
  WaitForIssue,
  /** The last event of a segment. */
  End,
  /** A numbered request for the right to write a line that the core has. It is in no segment. */
  Upgrade,
}

/** The second stage keeps this many requests of a core. The first stage refers to half as many. */
export const REQUEST_SLOTS = 1024;
/** The bits of a request's number that give its slot. The bundler folds it only in this file. */
export const SLOT_BITS = REQUEST_SLOTS - 1;
