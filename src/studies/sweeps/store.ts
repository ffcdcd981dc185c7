import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { codeOf, fileError } from "../../base/errors.js";
import { isDraft } from "../../base/files/drafts.js";
import { makeFolder } from "../../base/files/make-folder.js";
import { readReplaceable } from "../../base/files/stored-json.js";
import { checkWritable, type Write, writeWhole } from "../../base/files/whole-file.js";
import { BUILD } from "../../base/version.js";
import { courseSchema } from "../../runs/course.js";
import type { Outcome } from "../../runs/outcome.js";
import type { Result } from "../../runs/result.js";
import { yardstickSchema } from "../../runs/yardstick.js";

const FORMAT = "waykeeper-run";
const VERSION = 1;

const count = z.number().min(0);

const speed = z.object({ instructions: z.number().min(1), seconds: count });

/** What a sweep reads of a stored result. */
const resultSchema = z.object({
  epochs: z.number().min(1),
  cores: z
    .array(
      speed.extend({
        programs: z.array(speed).min(1).optional(),
        restarts: count,
        llc: z.object({ misses: count }),
      }),
    )
    .min(1),
  energy: z.object({ joules: count, cacheJoules: count, running: z.object({ watts: count }) }),
  control: z.object({
    reconfigurations: count,
    waysMoved: count,
    linesMoved: count.optional(),
    setsMoved: count.optional(),
    unrealised: z.array(z.unknown()).optional(),
  }),
  warnings: z.array(z.string()).optional(),
});

export type StoredResult = z.output<typeof resultSchema>;

const head = z.object({ format: z.literal(FORMAT), version: z.literal(VERSION), key: z.string() });
const succeeded = head.extend({
  result: resultSchema,
  course: courseSchema.optional(),
  yardstick: yardstickSchema.optional(),
});
const failed = head.extend({ reason: z.string() });

export interface Success<Value = StoredResult> extends Pick<Outcome, "course" | "yardstick"> {
  readonly result: Value;
}

export type Ending<Value = StoredResult> = Success<Value> | { readonly reason: string };

/** Another sweep that tidies up may take a draft away, each time by a rare chance. */
const ATTEMPTS = 5;

/** A sweep's folder. Any number of processes may use it at once, and be killed at any moment. */
export class Store {
  private readonly runs: string;

  readonly folder: string;
  /** The folder for the output of its first stages. */
  readonly firstStages: string;

  /** Without a folder it has no runs, as for a dry run. */
  constructor(folder: string | undefined) {
    this.folder = folder ?? "";
    this.firstStages = join(this.folder, "first-stages");
    this.runs = folder === undefined ? "" : join(folder, "runs");
  }

  create(): void {
    makeFolder(this.runs, this.folder);
    checkWritable(join(this.runs, "any"));
  }

  /** Undefined for a run that has not ended, or whose file is damaged, so that it is made again. */
  endingOf(key: string): Ending | undefined {
    return this.read(`${key}.json`, key, succeeded) ?? this.read(`${key}.failed.json`, key, failed);
  }

  hasResult(key: string): boolean {
    return this.read(`${key}.json`, key, succeeded) !== undefined;
  }

  async put(key: string, ending: Ending<Result>): Promise<void> {
    const text = `${JSON.stringify({ format: FORMAT, version: VERSION, key, build: BUILD, ...ending })}\n`;
    await this.write(
      join("runs", "result" in ending ? `${key}.json` : `${key}.failed.json`),
      (write) => write(text),
    );
  }

  forgetFailure(key: string): void {
    const path = join(this.runs, `${key}.failed.json`);
    try {
      rmSync(path, { force: true });
    } catch (cause) {
      throw fileError("write", path, cause);
    }
  }

  /** The work may be done again. */
  async write<Value>(name: string, work: (write: Write) => Promise<Value>): Promise<Value> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await writeWhole(join(this.folder, name), work, {
          drafts: this.folder,
          isDurable: true,
        });
      } catch (error) {
        const isGone = error instanceof Error && codeOf(error.cause) === "ENOENT";
        if (!isGone || attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** Takes away what killed writers left. */
  tidy(): void {
    for (const name of readdirSync(this.folder).filter(isDraft))
      rmSync(join(this.folder, name), { force: true });
  }

  private read<Value extends { key: string }>(
    name: string,
    key: string,
    schema: z.ZodType<Value>,
  ): Value | undefined {
    if (this.runs === "") return undefined;
    const content = readReplaceable(join(this.runs, name), {
      name: "run of a sweep",
      version: VERSION,
    });
    const data = content === undefined ? undefined : schema.safeParse(content).data;
    return data?.key === key ? data : undefined;
  }
}
