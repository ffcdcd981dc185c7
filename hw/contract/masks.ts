/** The ways that a hexadecimal mask names, in rising order; undefined for any other text. */
export function waysOfMask(mask: string): number[] | undefined {
  const digits = /^(?:0x)?([0-9a-f]+)$/i.exec(mask)?.[1];
  if (digits === undefined) return undefined;
  const bits = [...BigInt(`0x${digits}`).toString(2)].reverse();
  return bits.flatMap((bit, way) => (bit === "1" ? [way] : []));
}

export function maskOfWays(ways: readonly number[]): string {
  return `0x${ways.reduce((mask, way) => mask | (1n << BigInt(way)), 0n).toString(16)}`;
}
