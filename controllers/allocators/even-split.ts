/** Equal shares, with the ways left over going to the lowest cores. */
export function evenSplit(ways: number, cores: number): number[] {
  const share = Math.floor(ways / cores);
  return Array.from({ length: cores }, (_, core) => share + (core < ways % cores ? 1 : 0));
}
