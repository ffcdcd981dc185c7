import { cachesFor } from "../../hw/cache/hierarchy.js";
import { type MachineDescription, PRIVATE_LEVELS } from "../../hw/contract/description.js";
import { firstStageOf, whyCoupled } from "../../hw/machine/coupling.js";
import { InputError } from "../base/errors.js";
import { flatten } from "../base/settings/settings.js";
import { describeMachine } from "../inputs/machines/machine.js";
import { shippedAt } from "../inputs/suite/shipped.js";
import type { FilteredHeader } from "../inputs/traces/filtered/header.js";
import type { ControlPlan } from "./control.js";

const MOST_NAMED = 4;

/** Each setting of the first stage by its path, with `none` for a private level that is not there. */
function settingsOf(machine: MachineDescription, isFiltered: boolean): Map<string, unknown> {
  const { seed, ...groups } = firstStageOf(cachesFor(machine, isFiltered), 0);
  const absent = PRIVATE_LEVELS.filter((level) => !groups[level]).map((level) => [level, "none"]);
  return new Map(
    flatten({ ...Object.fromEntries(absent), ...groups }, () => "").map(({ path, value }) => [
      path,
      value,
    ]),
  );
}

/** Through the reader of settings, which gives defaults for those that are newer than the file. */
function machineOf({ machine }: FilteredHeader, path: string): MachineDescription {
  const absent = PRIVATE_LEVELS.filter((level) => !(`${level}.size` in machine)).map((level) => [
    level,
    "none",
  ]);
  return describeMachine(
    flatten({ ...machine, ...Object.fromEntries(absent) }, () => path),
    1,
  );
}

/** A filtered trace is the output of one first stage, and cannot stand for any other. */
export function refuseOtherFirstStage(
  { name, path }: { readonly name: string; readonly path: string },
  header: FilteredHeader,
  { machine, monitors, seed }: Pick<ControlPlan, "machine" | "monitors" | "seed">,
): void {
  const program = shippedAt(path)?.program;
  const wayOut = program ? `the full trace, from record --suite DIR ${program}` : "its source";
  const reason = whyCoupled(machine, monitors);
  if (reason) {
    throw new InputError(
      `${name} is a filtered trace, which has already been through the private caches, but ${reason}. Run ${wayOut}`,
    );
  }
  const [made, now] = [machineOf(header, path), machine].map((each) =>
    settingsOf(each, header.filtered),
  );
  // A level that only one of them has is one difference, and not one for each of its settings.
  const differing = [...new Set([...made.keys(), ...now.keys()])].filter((key) => {
    const [level] = key.split(".");
    return (
      made.get(key) !== now.get(key) && (level === key || !(made.has(level) || now.has(level)))
    );
  });
  const list = (values: Map<string, unknown>): string =>
    differing
      .slice(0, MOST_NAMED)
      .map((key) =>
        values.has(key)
          ? `${key}=${values.get(key)}`
          : key.includes(".")
            ? `no ${key}`
            : `an ${key}`,
      )
      .join(", ");
  if (differing.length > 0) {
    const more =
      differing.length > MOST_NAMED
        ? `, and ${differing.length - MOST_NAMED} more settings differ`
        : "";
    throw new InputError(
      `${name} was filtered for a core with ${list(made)}, and this one has ${list(now)}${more}. Give it that core, or run ${wayOut}`,
    );
  }
  if (header.seed !== undefined && header.seed !== seed) {
    throw new InputError(
      `${name} was filtered with seed ${header.seed}, which its pages or private caches go by. Give --seed ${header.seed}, or run ${wayOut}`,
    );
  }
}
