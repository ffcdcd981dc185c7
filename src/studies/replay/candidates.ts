import type { Policy } from "../../../controllers/definition/policy.js";
import { hindsight } from "../../../controllers/policies/baselines/hindsight.js";
import { policies } from "../../../controllers/policies/catalogue.js";
import { InputError } from "../../base/errors.js";
import { fieldsOf } from "../../base/settings/fields.js";
import type { Log } from "../../inputs/logs/log.js";
import {
  describeLack,
  isCounted,
  lackingMonitors,
  unwatchedLevel,
} from "../../plants/log/needs.js";
import { parametersOf, readParameters } from "../../setup/control.js";
import { needsOf } from "../../setup/policies/check.js";
import { parseName } from "../../setup/policies/names.js";
import { planReplay } from "./planning/plan.js";
import type { ReplayRequest } from "./planning/request.js";

/** Whether a built-in policy can be replayed on a log. */
export interface Candidate {
  /** As `--policy` takes it. */
  readonly id: string;
  readonly runs: boolean;
  /** All that it lacks is a miss curve. */
  readonly needsCurves?: boolean;
  readonly reason?: string;
}

/** What a user says of the machine. */
export type Server = Pick<ReplayRequest, "machine" | "resctrl" | "settings">;

/** Of the policies that decide something. A replacement policy has nothing to show in a replay. */
export async function candidatesFor(
  log: Log,
  server: Server = { settings: [] },
): Promise<Candidate[]> {
  // A fault in the user's flags is an error, and not each policy's reason.
  if (server.settings.length > 0 || server.machine || server.resctrl)
    await planReplay(log, { ...server, policy: "lru", options: [] });
  const candidates: Candidate[] = [];
  for (const policy of policies.filter((each) => each.statechart && each !== hindsight)) {
    const usual = await candidate(log, policy.id, server);
    candidates.push(usual);
    for (const name of usual.runs ? [] : variantsOf(policy)) {
      const variant = await candidate(log, name, server);
      if (variant.runs) candidates.push(variant);
    }
  }
  return candidates;
}

async function candidate(log: Log, id: string, server: Server): Promise<Candidate> {
  try {
    const { control, hardware } = await planReplay(log, { ...server, policy: id, options: [] });
    const { monitors = [] } = hardware;
    const lacking = lackingMonitors(log, monitors);
    const sample = log.preview[0]?.epoch?.sample;
    const lack =
      lacking.length > 0
        ? describeLack(log, lacking)
        : sample && unwatchedLevel(sample, monitors, control.machine.resizable ?? []);
    if (!lack) return { id, runs: true };
    return {
      id,
      runs: false,
      needsCurves: !log.reading.header && !lacking.some(isCounted),
      reason: `it needs ${lack}`,
    };
  } catch (error) {
    if (error instanceof InputError) return { id, runs: false, reason: error.message };
    throw error;
  }
}

/** Those that differ in one choice, and so in their monitors. */
function variantsOf(policy: Policy): string[] {
  const monitorsOf = (name: string): string =>
    String(needsOf(policy, readParameters(policy, parseName(name).parameters)).hardware.monitors);
  return fieldsOf(parametersOf(policy))
    .flatMap(({ path, schema }) =>
      (schema.enum ?? []).map((value) => `${policy.id}:${path}=${value}`),
    )
    .filter((name) => monitorsOf(name) !== monitorsOf(policy.id));
}
