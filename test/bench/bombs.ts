// Small files that unpack to gigabytes: the memory of all our processes must not grow with them.
import { execFileSync, spawn } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { report, scratch, waykeeper } from "./measure.js";

const LARGE = 2 ** 31;
const RECORD = `0 abc0 ${"padding ".repeat(15)}`;

/** Each packs standard input, whose length is `$0`. */
const PACKERS = {
  gzip: "gzip -1",
  xz: "xz -0",
  zstd: "zstd -1",
  compress: "compress -c",
  zip: "zip -q -1",
  // One stream of so much text takes bzip2 many minutes, and joined ones unpack alike.
  bzip2: "head -c 2097152 | bzip2 >part; for _ in $(seq $(($0 / 2097152))); do cat part; done",
  "tar in zstd": "cat >member; tar -c member | zstd -1; rm member",
};

async function peakOfTree(file: string, PATH: string) {
  const { program, args } = waykeeper(["inspect", file]);
  const child = spawn(program, args, { env: { PATH }, stdio: ["ignore", "ignore", "inherit"] });
  let peak = 0;
  for (; child.exitCode === null && child.signalCode === null; await setTimeout(100)) {
    const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,rss="], { encoding: "utf8" })
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number))
      .filter(([pid, parent]) => pid === child.pid || parent === child.pid);
    peak = Math.max(
      peak,
      rows.reduce((all, [, , kibibytes]) => all + kibibytes, 0),
    );
  }
  if (child.exitCode !== 0) throw new Error(`inspect failed on ${file}`);
  return (peak * 1024) / 1e6;
}

export async function bombs() {
  for (const [name, packer] of Object.entries(PACKERS)) {
    const files = [LARGE / 8, LARGE].map((bytes) => {
      const file = join(scratch, `bomb-${bytes}`);
      const script = `yes '${RECORD}' | head -c $0 | { ${packer}; } >"$1"`;
      execFileSync("sh", ["-c", script, `${bytes}`, file], { cwd: scratch });
      return file;
    });
    // With no PATH, our own decoders do the work.
    const [small, large] = [await peakOfTree(files[0], ""), await peakOfTree(files[1], "")];
    const size = `${(statSync(files[1]).size / 1e6).toFixed(1)} MB`;
    const figure = `${large.toFixed(0)} MB, ${(large / small).toFixed(2)} times that on an eighth`;
    report(`2 GiB in ${size} of ${name}`, figure, "under 250 MB", large < 250);
  }
}
