import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Policy, Setup } from "../../../../controllers/definition/policy.js";
import { policies } from "../../../../controllers/policies/catalogue.js";
import type { Hardware } from "../../../../hw/contract/hardware.js";
import { LIMITS } from "../../../../hw/feasibility/machine.js";
import type { AnyPart } from "../../../../hw/parts/installed.js";
import { prefetchers } from "../../../../hw/prefetch/catalogue.js";
import { adaptiveRuleOf } from "../../../../hw/replacement/catalogue.js";
import { InputError } from "../../../base/errors.js";
import { PLANT_PREFIX, POLICY_PREFIX, under } from "../../../base/settings/prefixes.js";
import { flatten, type Setting } from "../../../base/settings/settings.js";
import type { MeasuredCurves } from "../../../inputs/curves/measured.js";
import type { Log } from "../../../inputs/logs/log.js";
import {
  type StoredHeader,
  settingsOfMachine,
  settingsOfParts,
} from "../../../inputs/logs/parsing/header.js";
import { EVERYWHERE } from "../../../inputs/logs/parsing/interval.js";
import { describeMachine, settingsBroughtBy } from "../../../inputs/machines/machine.js";
import { machineSettings } from "../../../inputs/machines/machine-file.js";
import type { ControlPlan } from "../../../setup/control.js";
import { parameterPaths, readParameters, setupOf } from "../../../setup/control.js";
import { fittedMachine } from "../../../setup/measured-mix.js";
import { settingPaths } from "../../../setup/parts.js";
import { planControl } from "../../../setup/plan-control.js";
import { needsOf } from "../../../setup/policies/check.js";
import { isPolicyFile, loadPolicy, type PolicySource } from "../../../setup/policies/load.js";
import { parseName } from "../../../setup/policies/names.js";
import type { Request } from "../../../setup/request.js";
import { refuseUnplanned } from "../../hindsight/hindsight.js";
import type { ReplayRequest } from "./request.js";
import { serverSettings } from "./server.js";

/** A controller for a log. */
export interface ReplayPlan {
  readonly policy: Policy;
  readonly control: ControlPlan;
  readonly setup: Setup;
  readonly hardware: Hardware;
  readonly parts: readonly AnyPart[];
  /** The names of the log's cores. */
  readonly names: readonly string[];
  /** The policy, parameters and machine are the log's, so its decisions should be too. */
  readonly isOwn: boolean;
}

/** What can change while the counts in a log of ours stay true. */
const FREE = /^(policy\.|plant\.|energy\.|gating\.|dvfs\.transitionNs$|enforcement$)/;

export async function planReplay(
  log: Log,
  request: ReplayRequest,
  curves?: MeasuredCurves,
): Promise<ReplayPlan> {
  const { header } = log.reading;
  const stray = request.whatIf ? undefined : under(PLANT_PREFIX, request.settings)[0];
  if (stray)
    throw new InputError(
      `${stray.origin}: a log cannot be disturbed, but --what-if can take ${stray.path}`,
    );
  const { source, parameters } = parseName(
    request.policy ?? (header ? ownSource(header, log) : "lru"),
  );
  if (request.policy === undefined && isPolicyFile(source)) request.onOwnFile?.(source);
  const policy = await loadPolicy(source);
  const names = header?.inputs.map(({ name }) => name) ?? placesOf(log);
  const given = [
    ...(request.resctrl === undefined || header ? [] : serverSettings(request.resctrl, policy)),
    ...request.settings.filter(({ path }) => !path.startsWith(PLANT_PREFIX)),
    ...parameters,
  ];
  const base = header
    ? likeLogged(header, policy, { ...request, settings: given })
    : await onUnknownMachine(log, { ...request, settings: given }, names.length, curves);
  const [planned] = (await planControl(base, [policy], { cores: names.length })).plans;
  // A replacement policy's own counter is logged for a reader. Curves cannot give it.
  const control = { ...planned, monitors: planned.monitors.filter((id) => id !== "duel") };
  refuseUnplanned(control, "replay");
  const setup = setupOf(control, policy);
  const { hardware, parts } = needsOf(policy, setup.parameters);
  refuseLackOfPrefetcher(policy.id, hardware, header);
  return {
    policy,
    control,
    setup,
    hardware,
    parts,
    names,
    isOwn: isOwn(header, policy, setup, given),
  };
}

/** A policy that brings a built-in prefetcher decides by its counts, which only a run with one logs. */
function refuseLackOfPrefetcher(id: string, { prefetcher }: Hardware, header?: StoredHeader): void {
  for (const level of ["l2", "llc"] as const) {
    const needed = prefetcher?.[level];
    const logged = header?.machine[level]?.prefetcher ?? "none";
    if (logged === "none" && prefetchers.some((own) => own.id === needed)) {
      throw new InputError(
        `policy ${id} needs the counts of a prefetcher, which the log lacks. Record them with run --set ${level}.prefetcher=${needed}`,
      );
    }
  }
}

function isOwn(
  header: StoredHeader | undefined,
  policy: Policy,
  setup: Setup,
  given: readonly Setting[],
): boolean {
  if (header?.policy !== policy.id) return false;
  const logged = new Map(
    [
      ...settingsOfMachine(header.machine, ""),
      ...parameterSettings({ ...policy.formerParameters, ...header.parameters }, ""),
    ].map(({ path, value }) => [path, value]),
  );
  const now = [...settingsOfMachine(setup.machine, ""), ...parameterSettings(setup.parameters, "")];
  // What differs but was not asked for comes from an edit of the policy, which a replay is to find.
  return now.every(
    ({ path, value }) =>
      !given.some((each) => each.path === path) || isSame(value, logged.get(path)),
  );
}

/** A log is often moved together with its policy's file. */
function ownSource(
  { policy, policyFile }: StoredHeader,
  { reading: { label } }: Log,
): PolicySource {
  if (policyFile === undefined) {
    if (policies.some(({ id }) => id === policy)) return policy;
    throw new InputError(
      `${label} was made by the policy ${policy}, which is not built in. Give its file with --policy`,
    );
  }
  const beside = [policyFile, basename(policyFile)].map((path) => join(dirname(label), path));
  const found = [policyFile, ...beside].find((path) => existsSync(path));
  if (found) return found.includes("/") ? found : `./${found}`;
  throw new InputError(
    `${label} was made by the policy in ${policyFile}, which is not there. Say where it is with --policy`,
  );
}

function likeLogged(header: StoredHeader, policy: Policy, request: ReplayRequest): Request {
  const { origin, clock, seed } = header;
  const logged = settingsOfMachine(header.machine, origin);
  const ofParts = settingsOfParts(header.machine, origin);
  const fixed = request.settings.find(
    ({ path }) =>
      !FREE.test(path) &&
      [...logged, ...ofParts].some((each) => each.path.split(".")[0] === path.split(".")[0]),
  );
  if (fixed || request.machine || request.resctrl) {
    throw new InputError(
      `${fixed ? `${fixed.origin}: ${fixed.path} cannot change` : `--${request.machine ? "machine" : "resctrl"} cannot be given`}, since the log's counts are those of its own machine. Use run for another`,
    );
  }
  const isSamePolicy = policy.id === header.policy;
  const parameters = isSamePolicy ? loggedParameters(header, policy) : [];
  const { hardware, parts } = needsOf(
    policy,
    readParameters(policy, [...parameters, ...under(POLICY_PREFIX, request.settings)]),
  );
  // The log's shadow tags stay what they were. How its LLC was run was up to its policy.
  const own = Object.keys(settingsBroughtBy(hardware)).filter((path) => !path.startsWith("umon."));
  const ruleOfOther = adaptiveRuleOf(header.machine) ? ["llc.replacement"] : [];
  const brought = ["enforcement", "llc.array", "sleep.mode", ...own, ...ruleOfOther];
  const paths = parts.flatMap(settingPaths);
  return {
    machine: [
      ...logged.filter(({ path }) => isSamePolicy || !brought.includes(path)),
      ...ofParts.filter(({ path }) => paths.includes(path)),
    ],
    settings: [...parameters, ...request.settings],
    options: flatten({ epoch: `${clock.length} ${clock.unit}`, seed }, () => origin),
  };
}

/** What the user gave, and then the logged value of any parameter whose default has changed since. */
function loggedParameters(
  { settings, parameters, origin }: StoredHeader,
  policy: Policy,
): Setting[] {
  const logged = flatten(settings, () => origin);
  const paths = parameterPaths(policy, logged);
  const isKnown = ({ path }: Setting): boolean => paths.includes(path);
  const given = logged.filter(isKnown);
  const now = parameterSettings(readParameters(policy, given), origin);
  const changed = parameterSettings({ ...policy.formerParameters, ...parameters }, origin).filter(
    ({ path, value }) =>
      !given.some((each) => each.path === path) &&
      !isSame(now.find((each) => each.path === path)?.value, value),
  );
  return [...given, ...changed.filter(isKnown)];
}

function parameterSettings(parameters: object, origin: string): Setting[] {
  return flatten({ policy: parameters }, () => origin);
}

function isSame(a: unknown, b: unknown): boolean {
  return isDeepStrictEqual(a, b) || JSON.stringify(a) === JSON.stringify(b);
}

/** A real machine's log says nothing of its caches, so those are the user's to describe. */
async function onUnknownMachine(
  { preview, reading, llcWays: ways }: Log,
  request: ReplayRequest,
  cores: number,
  curves: MeasuredCurves | undefined,
): Promise<Request> {
  const shape = ways ? { path: reading.label, ways } : curves;
  const machine = shape
    ? await fittedMachine(request, cores, shape)
    : await machineSettings(request, cores);
  const seconds = preview.find((interval) => interval.seconds)?.seconds;
  const clock = [...machine, ...request.settings].filter(({ path }) => path === "core.mhz");
  const described = describeMachine(clock, cores);
  const epoch = seconds && Math.max(1, Math.round(seconds * described.core.mhz * 1e6));
  return { machine, settings: request.settings, options: flatten({ epoch }, () => reading.label) };
}

/** A controller has a fixed number of cores: those that the log starts with. */
function placesOf({ coreNames: names, reading }: Log): string[] {
  if (names.length > LIMITS.cores) {
    const half = names.length >> 1;
    throw new InputError(
      `${reading.label} has ${names.length} cores, but a controller's limit is ${LIMITS.cores}. Join them with --group, as in --group web=0-${half - 1} --group batch=${half}-${names.length - 1}`,
    );
  }
  return names.length > 0 ? names : [EVERYWHERE];
}
