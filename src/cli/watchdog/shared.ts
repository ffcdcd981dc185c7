/** The global through which the watchdog's thread calls the main one. */
export const HANDLE = "__waykeeperWatched";

export interface Watched {
  /** Makes SIGINT and SIGTERM kill the process, until the event loop runs again. */
  releaseSignals(): void;
  fail(reason: string): void;
}

export interface WatchdogData {
  readonly beacon: SharedArrayBuffer;
  /** A count that the main thread raises for as long as its event loop runs. */
  readonly beats: Int32Array;
}

export const BEAT_MS = 250;
