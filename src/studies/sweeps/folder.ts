import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileError, InputError } from "../../base/errors.js";
import type { SettingsFile } from "../../base/yaml/settings-file.js";

const TRACE_NAME = /^[^.].*\.(wk[tf]|champsim(trace)?(\.(xz|gz|bz2|zst))?)$/i;

const CORES = 4;

/** The experiment that a folder of traces stands for. Undefined if the path is no folder. */
export function experimentOfFolder(path: string): (SettingsFile & { path: string }) | undefined {
  const names = tracesIn(path);
  if (!names) return undefined;
  if (names.length === 0) {
    throw new InputError(
      `the folder ${path} has no packed, filtered or ChampSim trace. Fill it with record --suite, or give an experiment file`,
    );
  }
  const mixes = {
    draw: String(names.length > CORES ? names.length : 1),
    cores: String(Math.min(CORES, names.length)),
  };
  const sweep = { programs: names.map((trace) => ({ trace })), mixes };
  return {
    // The traces' paths are read as relative to this file's folder.
    path: join(path, "*"),
    content: { warmup: "10M", instructions: "40M", sweep },
    originOf: () => path,
  };
}

function tracesIn(path: string): string[] | undefined {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return undefined;
    return readdirSync(path)
      .filter((name) => TRACE_NAME.test(name))
      .sort();
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}
