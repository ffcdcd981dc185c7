import { readSettings } from "../../base/settings/settings.js";
import { OPTION_NAMES, optionsSchema } from "../../setup/options.js";
import type { Request } from "../../setup/request.js";
import { ALL, type Choice, type Sweep } from "./definition.js";
import type { Mix } from "./mixes.js";
import type { Pairing } from "./pairing.js";

/** One pairing of a case, as `compare` would be asked for it. */
export function requestOf(
  { request, policies }: Sweep,
  mix: Mix,
  { regions }: Pairing,
  choices: readonly Choice[],
  seed: number,
): Request {
  const own = [...mix.settings, ...choices];
  const isOption = ({ path }: { path: string }): boolean =>
    OPTION_NAMES.some((name) => name === path);
  const options = [
    ...request.options,
    ...own.filter(isOption),
    { path: "seed", value: seed, origin: "seeds" },
  ];
  const wanted = readSettings(optionsSchema, options).warmup;
  // A region has only as much warm-up as its trace has before it, and idles for the rest of the mix's.
  const warmups = regions.map(({ start = wanted }) => Math.min(wanted, start));
  const warmup = Math.max(...warmups);
  const machine = own.findLast(({ path }) => path === "machine");
  return {
    cores: regions.map(({ input, instructions, start = 0 }, i) => ({
      ...input,
      extent: {
        instructions,
        skip: Math.max(0, start - warmups[i]) || undefined,
        idle: warmup - warmups[i] || undefined,
      },
    })),
    machine: machine ? String(machine.value) : request.machine,
    settings: [
      ...request.settings,
      ...own.filter((setting) => !isOption(setting) && setting.path !== "machine"),
    ],
    options: [...options, { path: "warmup", value: warmup, origin: "warmup" }],
    overridden: [...policies.map(({ name }) => name), ...(request.overridden ?? [])].filter(
      (name) => name !== ALL,
    ),
  };
}
