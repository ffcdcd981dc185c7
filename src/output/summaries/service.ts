import { counted, formatSi, percent } from "../../base/settings/quantities.js";
import type { Result } from "../../runs/result.js";
import { printable } from "../terminal/output.js";

/** How a program with barriers fared, and whether promises of speed were kept. */
export function serviceLines(
  { cores, balance, service = [] }: Result,
  /** Per core: its speed over that of a real run alone, where there was one. */
  ofAlone?: readonly number[],
): string[] {
  const promises = service.map(({ core, promised, achieved, met, epochShare, basis }) => {
    const verdict = (isMet: boolean): string => (isMet ? "met" : "not met");
    const real = ofAlone
      ? `; against its run alone ${verdict(ofAlone[core] >= promised)}, at ${percent(ofAlone[core])}`
      : "";
    return (
      `  Core ${core}, ${printable(cores[core].name)}, was promised ${percent(promised)} of its ${basis} full speed: ` +
      `${verdict(met)}, at ${percent(achieved)}. It held in ${percent(epochShare)} of the epochs${real}.`
    );
  });
  if (!balance) return promises;
  const { iterations, seconds, imbalance, imbalanceSeconds } = balance;
  return [
    `  Time to completion ${formatSi(seconds, "s")} for ${counted(iterations, "iteration")}. ` +
      `Imbalance ${percent(imbalance)}: the mean thread waited ${formatSi(imbalanceSeconds, "s")}.`,
    ...promises,
  ];
}
