import { InputError, quote } from "../../base/errors.js";
import { TEXT_LIMIT } from "../../base/limits.js";
import { readText } from "../../base/text/read-text.js";

export interface SimPoint {
  /** Counted from 0. */
  readonly interval: number;
  readonly weight: number;
}

const LINE = /^(\d+(?:\.\d*)?(?:e[+-]?\d+)?|\.\d+(?:e[+-]?\d+)?)(?:[\s,;]+(\d+))?$/i;

/** Each line's first field, by its second, which is the cluster. DPC-3's files have no second, and pair up by line. */
async function byCluster(path: string, what: "interval" | "weight"): Promise<Map<number, number>> {
  const values = new Map<number, number>();
  let hasClusters: boolean | undefined;
  for (const [at, raw] of (await readText(path, TEXT_LIMIT)).split("\n").entries()) {
    const line = raw.replace(/#.*/, "").trim();
    if (line === "") continue;
    const [, first, second] = LINE.exec(line) ?? [];
    const [value, cluster] = [Number(first), second === undefined ? values.size : Number(second)];
    const place = `${path}, line ${at + 1}`;
    if (first !== undefined) hasClusters ??= second !== undefined;
    const isNumber = what === "interval" ? Number.isSafeInteger(value) : Number.isFinite(value);
    if (!isNumber || hasClusters !== (second !== undefined)) {
      const form =
        hasClusters === false
          ? `one ${what}, as on the lines above`
          : `a cluster's ${what} and then its number`;
      throw new InputError(`${place}: expected ${form}, but found ${quote(line)}`);
    }
    if (values.has(cluster))
      throw new InputError(`${place}: cluster ${cluster} has a second ${what}`);
    values.set(cluster, value);
  }
  if (values.size === 0) throw new InputError(`${path} has no ${what}`);
  return values;
}

/** SimPoint's two files, joined on their clusters and sorted by start. */
export async function readSimPoints(pointsPath: string, weightsPath: string): Promise<SimPoint[]> {
  const points = await byCluster(pointsPath, "interval");
  const weights = await byCluster(weightsPath, "weight");
  const lone = [...points.keys(), ...weights.keys()].find(
    (cluster) => points.has(cluster) !== weights.has(cluster),
  );
  if (lone !== undefined) {
    const [has, lacks] = points.has(lone) ? [pointsPath, weightsPath] : [weightsPath, pointsPath];
    throw new InputError(
      `${has} has cluster ${lone}, and ${lacks} does not. Give two files of one SimPoint run`,
    );
  }
  return [...points]
    .map(([cluster, interval]) => ({ interval, weight: weights.get(cluster) ?? 0 }))
    .sort((a, b) => a.interval - b.interval);
}
