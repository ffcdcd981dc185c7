import { createHash, randomBytes } from "node:crypto";
import { existsSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import * as z from "zod";
import { fileError, InputError } from "../../../base/errors.js";
import { makeFolder } from "../../../base/files/make-folder.js";
import { readStored } from "../../../base/files/stored-json.js";
import { forShell } from "../../../base/text/shell.js";
import { BUILD } from "../../../base/version.js";
import { costOf, type Run } from "../run.js";
import type { Submission, Task } from "./commands.js";

const FORMAT = "waykeeper-task";
const VERSION = 1;
const CANCELLED = "cancelled";

/** A few minutes, against which a task's start counts for little. */
const TASK_INSTRUCTIONS = 2e9;

export interface Packing {
  /** The totals of all runs that are to be packed into tasks. */
  readonly runs: number;
  readonly cost: number;
  /** The most tasks. */
  readonly limit: number;
  /** Runs in a task, if the user says. */
  readonly pack?: number;
}

/** Cuts runs into tasks of about equal work, in their order. */
export async function* packed(
  runs: AsyncIterable<Run>,
  { runs: count, cost, limit, pack }: Packing,
): AsyncIterable<Run[]> {
  const tasks = Math.min(limit, count, Math.ceil(pack ? count / pack : cost / TASK_INSTRUCTIONS));
  let [task, made, done]: [Run[], number, number] = [[], 0, 0];
  for await (const run of runs) {
    task.push(run);
    done += pack ? 1 : costOf(run);
    if (made + 1 >= tasks || done * tasks < (made + 1) * (pack ? count : cost)) continue;
    yield task;
    [task, made] = [[], made + 1];
  }
  if (task.length > 0) yield task;
}

/** What a sweep has handed to Slurm: a folder for each array, with a file of runs for each task. */
export class Batches {
  /** Starts the name of each array of this sweep's folder, by which any later process finds them. */
  readonly prefix: string;
  private readonly root: string;

  constructor(private readonly out: string) {
    const real = realpathSync(out);
    this.root = join(real, "slurm");
    this.prefix = `waykeeper-${createHash("sha256").update(real).digest("hex").slice(0, 10)}-`;
  }

  /** `command` starts waykeeper. */
  async write(
    tasks: AsyncIterable<Run[]>,
    command: readonly string[],
  ): Promise<Omit<Submission, "options">> {
    const name = this.prefix + randomBytes(3).toString("hex");
    const folder = this.folderOf(name);
    const put = (file: string, text: string): void => {
      makeFolder(folder);
      try {
        writeFileSync(join(folder, file), text);
      } catch (cause) {
        throw fileError("write", join(folder, file), cause);
      }
    };
    let count = 0;
    for await (const runs of tasks)
      put(
        `${count++}.json`,
        JSON.stringify({ format: FORMAT, version: VERSION, build: BUILD, runs }),
      );
    const words = [...command, "sweep", "--task", "--out", resolve(this.out)].map(forShell);
    const own = `${forShell(folder)}/"$SLURM_ARRAY_TASK_ID"`;
    const script = `#!/bin/sh\nexec >${own}.out 2>&1\ncd ${forShell(process.cwd())} &&\nexec ${words.join(" ")} ${own}.json\n`;
    put("job.sh", script);
    return { name, tasks: count, script: join(folder, "job.sh") };
  }

  async keysOf({ name, index }: Task): Promise<string[]> {
    const path = join(this.folderOf(name), `${index}.json`);
    // What another build submitted has other keys, and a task whose file is gone will do nothing.
    const runs = await readTask(path).catch(() => []);
    return runs.map(({ key }) => key);
  }

  /** The last line that a task printed, and where. */
  outputOf({ name, index }: Task): string {
    const path = join(this.folderOf(name), `${index}.out`);
    const last = existsSync(path)
      ? readFileSync(path, "utf8").trimEnd().split("\n").at(-1)
      : undefined;
    return last ? `${path} ends with: ${last}` : "It printed nothing";
  }

  /** So that whoever follows the array does not submit it again. */
  markCancelled(name: string): void {
    if (existsSync(this.folderOf(name))) writeFileSync(join(this.folderOf(name), CANCELLED), "");
  }

  isCancelled(name: string): boolean {
    return existsSync(join(this.folderOf(name), CANCELLED));
  }

  /** For an array that Slurm did not take. */
  discard(name: string): void {
    rmSync(this.folderOf(name), { recursive: true, force: true });
  }

  remove(): void {
    rmSync(this.root, { recursive: true, force: true });
  }

  private folderOf(name: string): string {
    return join(this.root, name.slice(this.prefix.length).replace(/\W/g, ""));
  }
}

/** Only the build that wrote the runs reads them, so their shape needs no check. */
const taskSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  build: z.string(),
  runs: z.array(z.custom<Run>((run) => typeof run === "object")),
});

export async function readTask(path: string): Promise<Run[]> {
  const { build, runs } = await readStored(
    path,
    { name: "task of a sweep", version: VERSION },
    taskSchema,
  );
  if (build === BUILD) return runs;
  throw new InputError(
    `${path} was submitted by waykeeper ${build}, and this is ${BUILD}. Start the sweep again`,
  );
}
