// A file is written under a hidden name, which it keeps if its writer is killed.
import { createHash, randomBytes } from "node:crypto";
import { readdirSync, readlinkSync, rmSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { codeOf } from "../errors.js";

const DRAFT = /^\.waykeeper-(?:([\da-f]+)_(\d+)_)?\w+\.part$/;

/** No writer leaves its file untouched for so long. */
const ABANDONED_MS = 7 * 24 * 3600 * 1000;

/** Names the set of processes whose ids we can see. Containers may share a host's name, but not its ids. */
function ownHost(): string {
  let namespace = "";
  try {
    namespace = readlinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has namespaces.
  }
  return createHash("sha256").update(hostname()).update(namespace).digest("hex").slice(0, 8);
}

export function isDraft(name: string): boolean {
  return DRAFT.test(name);
}

const cleared = new Set<string>();

/** A new draft's path. The first in each folder removes the drafts of writers that are gone. */
export function draftIn(folder: string): string {
  const host = ownHost();
  if (!cleared.has(folder)) clearDrafts(folder, host);
  cleared.add(folder);
  return join(folder, `.waykeeper-${host}_${process.pid}_${randomBytes(6).toString("hex")}.part`);
}

function clearDrafts(folder: string, own: string): void {
  try {
    for (const name of readdirSync(folder).filter(isDraft)) {
      const [, host, pid] = DRAFT.exec(name) ?? [];
      const path = join(folder, name);
      const isGone =
        host === own ? !isRunning(Number(pid)) : Date.now() - statSync(path).mtimeMs > ABANDONED_MS;
      if (isGone) rmSync(path, { force: true });
    }
  } catch {
    // What cannot be cleared does no harm to the file that is to be written.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}
