import { flatten } from "../../base/settings/settings.js";
import { type LogOptions, openLog, withLog } from "../../inputs/logs/log.js";
import type { Interval } from "../../inputs/logs/parsing/interval.js";
import type { PolicySource } from "../../setup/policies/load.js";
import { type ReplayHooks, replayLog } from "./replay.js";
import { publicReplay, type ReplayReport } from "./report.js";

/** The flags of `waykeeper replay`. */
export interface ReplayOptions extends ReplayHooks, LogOptions {
  /** A policy, a built-in id or a file. By default the log's own. */
  readonly policy?: PolicySource;
  readonly set?: Readonly<Record<string, unknown>>;
  readonly machine?: string;
  /** A resctrl mount, to take the LLC and its classes from. */
  readonly resctrl?: string;
  /** A file to write the decisions to. */
  readonly log?: string;
  readonly curves?: string;
  /** Each core's program in `curves`. */
  readonly workload?: readonly string[];
  readonly whatIf?: boolean;
  readonly epoch?: number | string;
}

/** Feeds a log to a controller. Rejects with an `InputError` or a `PolicyError`. */
export async function replay(path: string, options: ReplayOptions = {}): Promise<ReplayReport> {
  const {
    policy,
    set = {},
    machine,
    resctrl,
    log: output,
    curves,
    workload,
    whatIf,
    epoch,
  } = options;
  const request = {
    ...{ policy, machine, resctrl, log: output, curves, whatIf },
    cores: workload?.map((name) => ({ workload: name })),
    settings: flatten(set, () => "set"),
    options: flatten({ epoch }, () => "replay"),
  };
  return publicReplay(await withLog(path, options, (log) => replayLog(log, request, options)));
}

/** One interval of any log. */
export interface LogInterval extends Pick<Interval, "seconds" | "epoch"> {
  readonly cores: Interval["places"];
  readonly machine: Interval["whole"];
}

export interface ReadLogOptions extends Omit<LogOptions, "signal"> {
  /** Called when the log has been read, such as for one that was cut short. */
  readonly onWarning?: (warning: string) => void;
}

/** The intervals of a log of any format, in constant memory. */
export async function* readLog(
  path: string,
  { onWarning, ...options }: ReadLogOptions = {},
): AsyncIterable<LogInterval> {
  const log = await openLog(path, options);
  try {
    for await (const intervals of log.batches()) {
      for (const { seconds, places, whole, epoch } of intervals)
        yield { seconds, cores: places, machine: whole, epoch };
    }
    for (const warning of log.reading.warnings) onWarning?.(warning);
  } finally {
    log.close();
  }
}
