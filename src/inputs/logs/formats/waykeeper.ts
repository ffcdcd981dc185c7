import type * as z from "zod";
import { judgeCommand } from "../../../../hw/commands/legality.js";
import { addCounts, ipcOf } from "../../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";
import { energyOf, joulesOf } from "../../../../hw/contract/energy.js";
import { customMonitors } from "../../../../hw/contract/parts.js";
import type { CoreSample } from "../../../../hw/contract/sample.js";
import { builtInMonitor } from "../../../../hw/monitors/catalogue.js";
import { messageOf, quote } from "../../../base/errors.js";
import { isMapping } from "../../../base/settings/settings.js";
import type { Line } from "../../../base/text/lines.js";
import type { Decision } from "../../../loop/controller.js";
import type { Epoch } from "../../../loop/loop.js";
import { hasWayLimits } from "../../../loop/shares.js";
import { type Counters, countersOf } from "../parsing/counters.js";
import type { LogFormat, LogParser, Reading } from "../parsing/format.js";
import { loggedMachine, type StoredHeader } from "../parsing/header.js";
import type { Interval, Place } from "../parsing/interval.js";
import {
  epochSchemaWith,
  headerSchema,
  LOG_VERSION,
  resultSchema,
  type StoredEpoch,
} from "../parsing/schema.js";
import { shapeOf } from "../parsing/shape.js";

class WaykeeperParser implements LogParser {
  private readonly header: StoredHeader;
  private readonly epochSchema: z.ZodType<StoredEpoch>;
  private fitsShape: ((value: unknown) => value is StoredEpoch) | undefined;
  private epochs = 0;
  private hasResult = false;

  constructor(
    private readonly reading: Reading,
    private readonly first: Line,
  ) {
    const fields = this.objectIn(first);
    if (typeof fields.version === "number" && fields.version > LOG_VERSION) {
      reading.fail(
        first.number,
        `the log has format version ${fields.version}, but this waykeeper reads version ${LOG_VERSION}. Upgrade waykeeper`,
      );
    }
    const stored = this.checked(headerSchema, fields, first);
    const origin = `${reading.label}, line ${first.number}`;
    const machine = loggedMachine(stored.machine, origin);
    this.expectCores(stored.inputs, machine, first);
    const custom = customMonitors(machine);
    const stray = stored.monitors.find((id) => !builtInMonitor(id) && !custom.includes(id));
    if (stray)
      reading.fail(first.number, `the log is damaged at monitors: there is no ${quote(stray)}`);
    this.epochSchema = epochSchemaWith(custom);
    const initial = this.decision(stored.initial, machine, first);
    this.header = { ...stored, machine, initial, origin };
    reading.header = this.header;
  }

  take(line: Line): void {
    const { reading, header } = this;
    if (line.number <= this.first.number || /^\s*(#|$)/.test(line.text)) return;
    const fields = this.objectIn(line);
    if (this.hasResult || "format" in fields) {
      reading.fail(
        line.number,
        "the log has ended, and more follows. Keep each log in its own file",
      );
    }
    this.hasResult = "result" in fields;
    if (this.hasResult) {
      reading.resultNotes = this.checked(resultSchema, fields, line).result.notes;
      return;
    }
    const stored = this.epochIn(fields, line);
    if (stored.epoch !== this.epochs) {
      const fault = `epoch ${stored.epoch} stands where epoch ${this.epochs} should`;
      reading.fail(line.number, `the log is damaged: ${fault}`);
    }
    this.expectCores(stored.cores, header.machine, line);
    if (stored.seen) this.expectCores(stored.seen.cores, header.machine, line);
    const epoch = epochOf(stored, header.machine, this.decision(stored, header.machine, line));
    this.epochs++;
    reading.intervals.push(new LoggedInterval(line.number, epoch, header));
  }

  end(): void {
    if (!this.hasResult) this.reading.cut ??= "it has no result line";
  }

  private objectIn(line: Line): Record<string, unknown> {
    let value: unknown;
    try {
      value = JSON.parse(line.text);
    } catch (cause) {
      const fault = line.isEnded
        ? `is damaged: ${messageOf(cause)}`
        : "was cut short in its header";
      this.reading.fail(line.number, `the log ${fault}`);
    }
    return isMapping(value) ? value : this.reading.failToRead(line, "it is not a JSON object");
  }

  /** The schema takes longer than all the rest of a replay, so it sees only lines of a new shape. */
  private epochIn(fields: object, line: Line): StoredEpoch {
    if (this.fitsShape?.(fields)) return fields;
    const stored = this.checked(this.epochSchema, fields, line);
    this.fitsShape = shapeOf(stored);
    return stored;
  }

  private checked<Value>(schema: z.ZodType<Value>, fields: object, line: Line): Value {
    const parsed = schema.safeParse(fields);
    if (parsed.success) return parsed.data;
    const [{ path, message }] = parsed.error.issues;
    return this.reading.fail(line.number, `the log is damaged at ${path.join(".")}: ${message}`);
  }

  private expectCores(
    cores: readonly (Pick<CoreSample, "umon"> | { name: string })[],
    { cores: count, llc }: MachineDescription,
    line: Line,
  ): void {
    const fault =
      cores.length !== count
        ? `it has ${cores.length} cores here, and its machine ${count}`
        : cores.some((core) => "umon" in core && core.umon?.hits.length !== llc.ways) &&
          `umon.hits needs a count for each of ${llc.ways} ways`;
    if (fault) this.reading.fail(line.number, `the log is damaged: ${fault}`);
  }

  private decision(
    { state, commands, values }: Pick<StoredEpoch, "state" | "commands" | "values">,
    machine: MachineDescription,
    line: Line,
  ): Decision {
    const verdicts = commands.map((command) => {
      const verdict = judgeCommand(command, machine);
      if ("command" in verdict) return verdict.command;
      const fault = `its command ${quote(command)} is illegal: ${verdict.illegal}`;
      return this.reading.fail(line.number, `the log is damaged: ${fault}`);
    });
    return { state, commands: verdicts, ...(values && { values }) };
  }
}

/** The reverse of `epochLine`. */
function epochOf(stored: StoredEpoch, machine: MachineDescription, decision: Decision): Epoch {
  const {
    seen,
    state,
    commands,
    values,
    account,
    memory,
    overrun,
    cores: lines,
    energy: logged,
    ...chip
  } = stored;
  const cores = lines.map(({ name, seconds, restarts, overrun, programs, ...core }): CoreSample => {
    if (!overrun) return core;
    const counts = addCounts(core, overrun);
    return { ...core, ...counts, ipc: ipcOf(counts) };
  });
  const energy = logged ?? energyOf(machine, { ...chip, cores: lines });
  const hasOverrun = lines.some(({ overrun }) => overrun);
  const running = hasOverrun ? energyOf(machine, { ...chip, cores }) : energy;
  const restarts = lines.map((core) => core.restarts);
  const sample = { ...chip, cores, energy: running };
  const { warmup } = chip;
  // Early logs say `warmup` only of the true sample.
  return {
    sample,
    seen: seen && { ...seen, warmup },
    warmup,
    measured: lines,
    ...(lines.some(({ programs }) => programs) && {
      programs: lines.map(({ programs }) => programs),
    }),
    energy,
    restarts,
    ...decision,
    ...(account && { account }),
  };
}

/** It has the measured counts, which sum to the result. A replay never asks for them. */
class LoggedInterval implements Interval {
  readonly events = [];

  constructor(
    readonly line: number,
    readonly epoch: Epoch,
    private readonly header: StoredHeader,
  ) {}

  get seconds(): number {
    return this.epoch.sample.seconds;
  }

  get whole(): Counters {
    const { sample, energy } = this.epoch;
    const { mhz = this.header.machine.core.mhz } = sample;
    return { mhz, joules: energy.joules, memoryJoules: joulesOf(energy.parts.memory) };
  }

  get places(): Place[] {
    const { inputs, machine } = this.header;
    return this.epoch.sample.cores.map(({ ways, mask, bandwidth, umon, occupancy }, core) => {
      const counters = countersOf(this.epoch.measured[core], machine.line);
      // Limits overlap, and are nobody's ways.
      counters.llcWays = hasWayLimits(machine) ? undefined : ways;
      counters.occupancyBytes = occupancy && occupancy.lines * machine.line;
      return { name: inputs[core].name, counters, mask, bandwidth, umon };
    });
  }
}

export const waykeeperLog: LogFormat = {
  id: "waykeeper-log",
  summary: "The interval log that run --log writes",
  parser(reading) {
    const mark = /"format"\s*:\s*"waykeeper-(\w+)"/;
    const first = reading.head.find(({ text }) => mark.test(text));
    if (!first) return undefined;
    const kind = mark.exec(first.text)?.[1];
    if (kind !== "log") {
      reading.fail(
        first.number,
        `this is a ${kind} of waykeeper's, not a log. run --log writes one`,
      );
    }
    if (!first.text.trimStart().startsWith("{")) {
      reading.fail(first.number, "a log has one JSON value on each line. Mend it with jq -c");
    }
    return new WaykeeperParser(reading, first);
  },
};
