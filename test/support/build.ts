import { execFileSync } from "node:child_process";

/** Tests of the command run the bundle, so it must be that of the present source. */
export default function build() {
  execFileSync(process.execPath, ["build.config.js"]);
}
