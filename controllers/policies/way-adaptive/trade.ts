import type { MachineDescription } from "../../../hw/contract/description.js";
import { transferred } from "../../allocators/transfer.js";
import { FEWEST_WAYS } from "./locality.js";

export interface Trade {
  readonly donor: number;
  readonly receiver: number;
}

/** The core with the highest need takes a way from the one with the lowest that can spare one. */
export function trade(needs: readonly number[], owned: readonly number[]): Trade | undefined {
  const donors = [...owned.keys()].filter((core) => owned[core] > FEWEST_WAYS);
  if (donors.length === 0) return undefined;
  const donor = donors.reduce((a, b) => (needs[b] < needs[a] ? b : a));
  const receiver = needs.indexOf(Math.max(...needs));
  return needs[receiver] > needs[donor] ? { donor, receiver } : undefined;
}

export function moveWay(ways: readonly number[], move: Trade | undefined): number[] {
  return move ? transferred(ways, move.donor, move.receiver) : [...ways];
}

export function tooFewWays({ cores, llc }: MachineDescription): string | undefined {
  const needed = cores * FEWEST_WAYS;
  if (needed <= llc.ways) return undefined;
  return `each core needs ${FEWEST_WAYS} ways to measure D. Set llc.ways to ${needed} or more`;
}
