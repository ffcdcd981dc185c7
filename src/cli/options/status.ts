export enum Status {
  Done = 0,
  Finding = 1,
  BadInput = 2,
  /** A fault of ours: EX_SOFTWARE of sysexits.h. */
  Bug = 70,
  Interrupted = 130,
}
