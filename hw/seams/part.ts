import type * as z from "zod";
import type { MachineDescription } from "../contract/description.js";
import type { Geometry } from "../contract/geometry.js";
import { customPart, type Part, type PartKind, type SettingValues } from "../contract/parts.js";
import type { Random } from "../tables/random.js";

/** What monitors, replacement policies and prefetchers have in common, built in or not. */
export interface PartDefinition<Kind extends PartKind = PartKind, Id extends string = string>
  extends Part<Kind, Id> {
  /** Its settings, under the name that their paths start with. Several parts may share a group. */
  readonly settings?: Readonly<Record<string, z.ZodObject>>;
  /** Whether it goes by the instruction of an access. */
  readonly needsPcs?: boolean | ((machine: MachineDescription) => boolean);
  /** Why it cannot work on this machine, as the rest of a sentence that starts with its id. */
  whyNot?(machine: MachineDescription): string | undefined;
}

/** The cache that a part is at, and the run that it is in. */
export interface PartSite extends Geometry {
  readonly machine: MachineDescription;
  readonly steering: Steering;
  readonly random: Random;
}

/** Carries `configure` commands to the parts of one run. */
export class Steering {
  private readonly settings = new Map<string, SettingValues>();
  private readonly listeners = new Map<string, (settings: SettingValues) => void>();

  constructor(protected readonly machine: MachineDescription) {}

  /** As the last command has left them. */
  settingsOf(id: string): SettingValues {
    return this.settings.get(id) ?? customPart(this.machine, id)?.settings ?? {};
  }

  /** A part that is made anew takes the place of the old one. */
  listen(id: string, listener: (settings: SettingValues) => void): void {
    this.listeners.set(id, listener);
  }

  configure(id: string, settings: SettingValues): void {
    this.settings.set(id, settings);
    this.listeners.get(id)?.(settings);
  }
}

/** For an id that the machine's description has been checked for. */
export function known<Kind extends Part>(parts: readonly Kind[], id: string): Kind {
  const part = parts.find((each) => each.id === id);
  if (!part) throw new Error(`there is no part ${id}`);
  return part;
}
