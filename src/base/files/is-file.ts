import { statSync } from "node:fs";

/** False for a folder, a pipe, and a path that cannot be reached. */
export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
