let load: (() => Promise<object>) | undefined;

/** A policy's file imports "waykeeper", which lies above this layer. So each entry point says how to load it. */
export function provideLibrary(loader: () => Promise<object>): void {
  load = loader;
}

/** Called before any of a user's code runs. */
export function loadLibrary(): Promise<object> {
  if (!load) throw new Error("no entry point has provided the library");
  return load();
}
