import * as z from "zod";
import { idsOf } from "../../../../controllers/definition/ids.js";
import { enforcers } from "../../../../hw/enforcement/catalogue.js";
import { LIMITS } from "../../../../hw/feasibility/machine.js";
import { messageOf } from "../../../base/errors.js";
import type { Line } from "../../../base/text/lines.js";
import { COUNTERS } from "../parsing/counters.js";
import type { LogFormat } from "../parsing/format.js";

export const DECISIONS = { format: "waykeeper-decisions", version: 1 } as const;

const counters = z.partialRecord(z.enum(idsOf(COUNTERS)), z.number().min(0));

const headerSchema = z.object({
  format: z.literal(DECISIONS.format),
  version: z.literal(DECISIONS.version),
  policy: z.string(),
  /** The format of the log that was replayed. */
  source: z.string(),
  llcWays: z.int().min(1).max(LIMITS.ways),
  enforcement: z.enum(idsOf(enforcers)).optional(),
});

const epochSchema = z.object({
  seconds: z.number().min(0).optional(),
  machine: counters,
  cores: z.array(
    z.object({
      name: z.string(),
      cpus: z.int().min(1).optional(),
      counters,
      mask: z
        .string()
        .regex(/^0x[\da-f]+$/i)
        .optional(),
      bandwidth: z.number().min(1).max(100).optional(),
    }),
  ),
  state: z.string(),
  commands: z.array(z.looseObject({ type: z.string() })),
  /** The commands in words. */
  summary: z.array(z.string()),
});

export type DecisionsHeader = z.output<typeof headerSchema>;
export type DecisionsEpoch = z.output<typeof epochSchema>;

export const decisionsLog: LogFormat = {
  id: DECISIONS.format,
  summary: "The counters and decisions that replay --log writes",
  parser(reading) {
    const first = reading.head.find(({ text }) =>
      /"format"\s*:\s*"waykeeper-decisions"/.test(text),
    );
    if (!first) return undefined;
    const read = <Value>(schema: z.ZodType<Value>, { text, number }: Line): Value => {
      let value: unknown;
      try {
        value = JSON.parse(text);
      } catch (cause) {
        reading.fail(number, `the log is damaged: ${messageOf(cause)}`);
      }
      const parsed = schema.safeParse(value);
      if (parsed.success) return parsed.data;
      const [{ path, message }] = parsed.error.issues;
      return reading.fail(number, `the log is damaged at ${path.join(".")}: ${message}`);
    };
    const { version } = read(z.object({ version: z.int() }), first);
    if (version > DECISIONS.version) {
      reading.fail(
        first.number,
        `the log has format version ${version}, but this waykeeper reads version ${DECISIONS.version}. Upgrade waykeeper`,
      );
    }
    const header = read(headerSchema, first);
    reading.replayed = header;
    reading.notes.add(
      `Its masks and limits are what ${header.policy} decided after each interval of a ${header.source} log. They had no effect on the counts.`,
    );
    let before: string | undefined;
    return {
      take(line) {
        if (line.number <= first.number || /^\s*(#|$)/.test(line.text)) return;
        const { seconds, machine, cores, state, summary } = read(epochSchema, line);
        const decision = { from: before ?? state, to: state, commands: summary };
        reading.add({
          line: line.number,
          seconds,
          places: cores,
          whole: machine,
          events: [],
          decision,
        });
        before = state;
      },
      end() {},
    };
  },
};
