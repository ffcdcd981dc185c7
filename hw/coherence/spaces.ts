import type { MachineDescription } from "../contract/description.js";
import { Directory } from "./directory.js";

export function isCoherent({ coherence, addressSpaces, l1d, l2 }: MachineDescription): boolean {
  return coherence === "mesi" && addressSpaces !== undefined && (l1d ?? l2) !== undefined;
}

/** Per core: the directory of its address space, if it shares one. */
export function directoriesOf(machine: MachineDescription): (Directory | undefined)[] {
  const spaces = (isCoherent(machine) && machine.addressSpaces) || [];
  const shared = spaces.filter((space, core) => space > 0 && spaces.indexOf(space) < core);
  const bySpace = new Map([...new Set(shared)].map((space) => [space, new Directory(machine)]));
  return spaces.map((space) => bySpace.get(space));
}
