import { commandText } from "../../../hw/commands/effects.js";
import type { InForce } from "../../../hw/contract/knobs.js";
import { takesWays } from "../../../hw/enforcement/catalogue.js";
import { LineWriter } from "../../base/files/line-writer.js";
import {
  DECISIONS,
  type DecisionsEpoch,
  type DecisionsHeader,
} from "../../inputs/logs/formats/decisions.js";
import type { Decision } from "../../loop/controller.js";
import type { Logged } from "../../plants/log/log-plant.js";
import type { ReplayPlan } from "./planning/plan.js";

/** Writes each interval's counters with the setting that the replayed controller chose after it. */
export class DecisionsLog {
  private readonly writer: LineWriter;
  private readonly givesWays: boolean;

  constructor(
    path: string,
    { setup: { machine } }: ReplayPlan,
    about: Pick<DecisionsHeader, "policy" | "source">,
  ) {
    this.givesWays = machine.enforcement === undefined || takesWays(machine.enforcement);
    this.writer = new LineWriter(path);
    const header: DecisionsHeader = {
      ...DECISIONS,
      ...about,
      llcWays: machine.llc.ways,
      enforcement: machine.enforcement,
    };
    this.writer.add(header);
    this.writer.flush();
  }

  add(turn: Logged & Decision, setting: InForce): void {
    const { interval, places = interval.places, state, commands } = turn;
    const cores = places.map(({ name, cpus, counters }, core) => {
      const { ways, mask, bandwidth } = setting.cores[core];
      const llcWays = this.givesWays ? ways : undefined;
      return { name, cpus, counters: { ...counters, llcWays }, mask, bandwidth };
    });
    const line: DecisionsEpoch = {
      seconds: interval.seconds,
      machine: interval.whole,
      cores,
      state,
      commands: commands.map((command) => ({ ...command })),
      summary: commands.map(commandText),
    };
    this.writer.add(line);
  }

  /** For a reader that follows the file as it grows. */
  flush(): void {
    this.writer.flush();
  }

  close(): void {
    this.writer.close();
  }
}
