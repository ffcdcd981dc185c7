// What Slurm's documents say of large sites, which a cluster of one computer without accounting cannot show.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { beforeEach, expect, it } from "vitest";
import { sandbox } from "../support/cli.js";
import { PICKS, SMALL_SWEEP, tableIn } from "../support/sweeps.js";

const { write, path, waykeeper, folder } = sandbox();

/** Its sbatch runs the whole array before it returns, and its squeue knows only the cluster that it is asked about. */
const PROGRAMS = {
  scontrol: "echo MaxArraySize = 1001",
  sbatch: `
    for word; do case $word in --array=0-*) last=\${word#*0-};; --job-name=*) name=\${word#*=};; esac; done
    if [ "$last" -ge "\${MAX_SUBMIT:-999}" ]; then
      echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2
      echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
      exit 1
    fi
    for task in $(seq 0 "$last"); do
      SLURM_ARRAY_TASK_ID=$task sh "$word"
      echo "7|$task|COMPLETED|$name|None" >>"queue-$SBATCH_CLUSTERS"
    done
    echo "$last" >>submitted
    [ -z "$HIDDEN_FOR" ] || { mv out/runs hidden; mkdir out/runs; }
    echo "7;$SBATCH_CLUSTERS"`,
  squeue: `
    [ -e submitted ] || exit 0
    echo >>polls
    if [ -n "$FAILS_LAST" ] && [ -e out/report.html ]; then echo "Socket timed out on send/recv operation" >&2; exit 1; fi
    if [ "$(wc -l <polls)" = "$HIDDEN_FOR" ]; then mv hidden/* out/runs; fi
    [ -z "$SLURM_CLUSTERS" ] || echo "CLUSTER: $SLURM_CLUSTERS"
    cat "queue-$SLURM_CLUSTERS" 2>/dev/null || true`,
};
for (const [name, text] of Object.entries(PROGRAMS))
  chmodSync(write(`bin/${name}`, `#!/bin/sh\n${text}\n`), 0o755);
write("picks.din", PICKS);
write("s.yaml", SMALL_SWEEP);

beforeEach(() => {
  for (const name of ["out", "hidden", "submitted", "polls", "queue-", "queue-big"])
    rmSync(path(name), { recursive: true, force: true });
});

function sweep(env, pack = 18) {
  const ended = waykeeper(`sweep s.yaml --out out --on slurm --pack ${pack}`, {
    env: { ...process.env, ...env, PATH: `${folder}/bin:${process.env.PATH}` },
  });
  if (ended.status !== 0) return ended;
  expect(new Set(tableIn(path("out/results.csv")).map(({ status }) => status))).toEqual(
    new Set(["ok"]),
  );
  return {
    ...ended,
    arrays: readFileSync(path("submitted"), "utf8")
      .trim()
      .split("\n")
      .map((last) => +last + 1),
  };
}

it("follows the cluster that sbatch submits to, and waits for results that NFS hides", () => {
  expect(sweep({ SBATCH_CLUSTERS: "big", HIDDEN_FOR: "4" })).toMatchObject({
    arrays: [1],
    stderr: expect.stringContaining("Waiting for their results"),
  });
});

it("refuses several clusters", () => {
  expect(sweep({ SBATCH_CLUSTERS: "big,small" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("runs on one cluster"),
  });
});

it("packs more runs into a task under MaxSubmitJobs", () => {
  expect(sweep({ MAX_SUBMIT: "3" }, 2)).toMatchObject({ arrays: [2] });
});

it("prints the ranking although squeue times out in the clean-up", () => {
  expect(sweep({ FAILS_LAST: "1" })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("ucp"),
    stderr: expect.stringContaining("Socket timed out"),
  });
});
