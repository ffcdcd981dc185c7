/** The numbers that `FirstStage` and its WebAssembly module both read, by their place in an array. */
export enum Exchanged {
  /** The moment of an access, on its way to the caches or back. */
  Time,
  Dependence,
  /** Where dispatch is, as of the last call out of the module or return from it. */
  Now,
  Instructions,
  /** The sink's `isBlocked`, as 1 or 0. */
  IsBlocked,
  /** The hits of the last run that the L1s have not heard of. */
  FetchHits,
  DataHits,
  /** Where caches are kept coherent: the bytes of its line that the access at hand touches. */
  FirstByte,
  EndByte,
  Count,
}
