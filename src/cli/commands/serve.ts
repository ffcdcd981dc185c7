import type { Command } from "commander";
import * as z from "zod";
import { Stepping } from "../../api/start.js";
import { InputError, quote } from "../../base/errors.js";
import type { Setting } from "../../base/settings/settings.js";
import { flatten } from "../../base/settings/settings.js";
import { parsedJson } from "../../base/text/json.js";
import { LineQueue } from "../../base/text/line-queue.js";
import { labelOf, locate, rereadableSize } from "../../inputs/traces/sources/location.js";
import type { Answer } from "../../loop/programs/protocol.js";
import { ANSWER_FORM, answerIn, RUNNING } from "../../loop/programs/protocol.js";
import { print } from "../../output/terminal/output.js";
import type { Request } from "../../setup/request.js";
import { programsIn } from "../../setup/request.js";
import type { ExperimentFlags } from "../options/flags.js";
import { EPOCHS_FLAG, requestFrom, withExperimentFlags } from "../options/flags.js";

export function define(command: Command, signal: AbortSignal): void {
  const policyHelp =
    "a policy whose hardware the run has, and whose commands come before yours (default: way masks and no policy)";
  withExperimentFlags(command, policyHelp, ["--json"])
    .option(...EPOCHS_FLAG)
    .option("--log <file>", "write an interval log of the last run")
    .action(async (file: string | undefined, flags: ExperimentFlags) => {
      const request = await requestFrom(file, flags);
      refusePipes(request);
      const lines = new LineQueue(process.stdin);
      signal.addEventListener("abort", () => lines.end());
      try {
        await serve(request, lines, signal);
      } finally {
        process.stdin.destroy();
      }
      signal.throwIfAborted();
    });
}

function refusePipes({ cores = [] }: Request): void {
  for (const program of cores.flatMap(programsIn)) {
    const location = "trace" in program && locate(program.trace);
    if (!location || rereadableSize(location.path) !== undefined) continue;
    throw new InputError(
      `serve reads its traces anew at each reset, so it cannot take ${labelOf(location)}. Pack it with convert`,
    );
  }
}

const resetSchema = z.object({ reset: z.strictObject({ seed: z.number().nullish() }) });

function send(message: object): void {
  print([JSON.stringify(message)]);
}

async function serve(request: Request, lines: LineQueue, signal: AbortSignal): Promise<void> {
  const begin = async (options: readonly Setting[]): Promise<Stepping> => {
    const started = await Stepping.start({ ...request, options }, { signal });
    send({ setup: started.setup });
    return started;
  };
  let run = await begin(request.options);
  try {
    for (let number = 1, line = await lines.next(); line; number++, line = await lines.next()) {
      const origin = `standard input, line ${number}`;
      const message = parsedJson(line);
      const answer = answerIn(message);
      if (answer) {
        if (run.result)
          throw new InputError(`${origin}: the run has ended. Send {"reset": {}} for another`);
        await stepOnce(run, answer);
        continue;
      }
      const { reset } = resetSchema.safeParse(message).data ?? {};
      if (!reset) {
        throw new InputError(
          `${origin}: found ${quote(line)}, but expected ${ANSWER_FORM}, or {"reset": {"seed": N}}`,
        );
      }
      await run.close();
      const seed = flatten({ seed: reset.seed ?? undefined }, () => origin);
      run = await begin([...request.options, ...seed]);
    }
  } finally {
    await run.close();
  }
}

async function stepOnce(run: Stepping, { commands, state, values }: Answer): Promise<void> {
  const epoch = await run.step(commands, { state: state === RUNNING ? undefined : state, values });
  send(epoch ? { sample: epoch.seen ?? epoch.sample } : { result: run.result });
}
