import { existsSync, mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "../errors.js";

/** Makes a folder and its parents, if they are not there. A fault names `label`. */
export function makeFolder(folder: string, label = folder): void {
  // Node's own recursion never ends where a parent exists and takes no folders, as /proc does.
  const parent = dirname(folder);
  if (parent !== folder && !existsSync(parent)) makeFolder(parent, label);
  try {
    mkdirSync(folder);
  } catch (cause) {
    if (!(existsSync(folder) && statSync(folder).isDirectory()))
      throw fileError("write", label, cause);
  }
}
