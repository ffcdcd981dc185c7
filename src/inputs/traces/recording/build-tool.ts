// Builds our Valgrind tool on first use. Valgrind's libraries are under the GPL, so only our source is shipped.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { messageOf } from "../../../base/errors.js";
import { findProgram } from "../../../base/files/find-program.js";
import { makeFolder } from "../../../base/files/make-folder.js";

export const TOOL = "waykeeper";

const PLATFORM = "amd64-linux";
const PRELOAD = `vgpreload_core-${PLATFORM}.so`;

const PACKAGES =
  "Install gcc and valgrind on Debian or Ubuntu, or gcc, valgrind-devel and valgrind-tools-devel on Fedora";

/** The folder for `VALGRIND_LIB`, or why there is none. */
export type Built = { readonly folder: string } | { readonly lack: string };

interface Installation {
  readonly headers: string;
  readonly libraries: readonly string[];
  readonly preload: string;
  readonly loadAddress: string;
}

export function buildTool(): Built {
  if (process.platform !== "linux" || process.arch !== "x64")
    return { lack: "it is for x86-64 Linux only" };
  const valgrind = installation();
  if (!valgrind) return { lack: `Valgrind's headers and libraries are not there. ${PACKAGES}` };
  const source = createRequire(import.meta.url).resolve("#recorder");
  const stamps = valgrind.libraries.map((path) => statSync(path).mtimeMs);
  const digest = createHash("sha256")
    .update(readFileSync(source))
    .update(JSON.stringify([valgrind, stamps]));
  const folder = join(cacheFolder(), `recorder-${digest.digest("hex").slice(0, 16)}`);
  if (existsSync(join(folder, `${TOOL}-${PLATFORM}`))) return { folder };
  const compiler = [process.env.CC, "cc", "gcc", "clang"].find((name) => name && findProgram(name));
  if (!compiler) return { lack: `there is no C compiler. ${PACKAGES}` };
  try {
    compileInto(folder, compiler, source, valgrind);
    return { folder };
  } catch (error) {
    const said =
      error instanceof Error && "stderr" in error
        ? /^.*error.*$/m.exec(String(error.stderr))
        : null;
    return {
      lack: `building it in ${dirname(folder)} failed: ${said?.[0] ?? messageOf(error).slice(0, 200)}. ${PACKAGES}`,
    };
  }
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME: given = "" } = process.env;
  return join(isAbsolute(given) ? given : join(homedir(), ".cache"), "waykeeper");
}

/** As `valgrind.pc` describes it, beside the `valgrind` that is on the PATH. */
function installation(): Installation | undefined {
  const prefix = dirname(dirname(findProgram("valgrind") ?? ""));
  const description = ["lib/x86_64-linux-gnu", "lib64", "lib"]
    .map((folder) => join(prefix, folder, "pkgconfig/valgrind.pc"))
    .find((path) => existsSync(path));
  if (!description) return undefined;
  const archives = join(dirname(dirname(description)), "valgrind");
  const [, loadAddress] = /^valt_load_address=(\w+)/m.exec(readFileSync(description, "utf8")) ?? [];
  const headers = join(prefix, "include/valgrind");
  const libraries = ["coregrind", "vex", "gcc-sup"]
    .map((name) => join(archives, `lib${name}-${PLATFORM}.a`))
    .filter((path) => existsSync(path));
  const preload = [join(prefix, "libexec/valgrind"), archives]
    .map((folder) => join(folder, PRELOAD))
    .find((path) => existsSync(path));
  const isWhole = libraries.length >= 2 && existsSync(join(headers, "pub_tool_basics.h"));
  return isWhole && preload && loadAddress
    ? { headers, libraries, preload, loadAddress }
    : undefined;
}

/** The folder appears whole or not at all, so two recordings may build it at once. */
function compileInto(
  folder: string,
  compiler: string,
  source: string,
  valgrind: Installation,
): void {
  makeFolder(dirname(folder));
  const draft = mkdtempSync(`${folder}-`);
  try {
    const macros = ["VGA_amd64", "VGO_linux", "VGP_amd64_linux", "VGPV_amd64_linux_vanilla"];
    const flags = [
      ...["-O2", "-fno-stack-protector", "-fno-builtin", "-fno-strict-aliasing", "-fno-pie"],
      ...[...macros.map((name) => `-D${name}=1`), "-isystem", valgrind.headers],
      ...["-static", "-no-pie", "-nodefaultlibs", "-nostartfiles", "-u", "_start"],
      `-Wl,-Ttext-segment=${valgrind.loadAddress}`,
    ];
    const files = [
      "-o",
      join(draft, `${TOOL}-${PLATFORM}`),
      source,
      ...valgrind.libraries,
      "-lgcc",
    ];
    execFileSync(compiler, [...flags, ...files], { stdio: ["ignore", "ignore", "pipe"] });
    symlinkSync(valgrind.preload, join(draft, PRELOAD));
    if (existsSync(join(folder, `${TOOL}-${PLATFORM}`))) return;
    rmSync(folder, { recursive: true, force: true });
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
