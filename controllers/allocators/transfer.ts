/** An allocation after one core has given another some ways. */
export function transferred(
  shares: readonly number[],
  donor: number,
  recipient: number,
  ways = 1,
): number[] {
  return shares.map(
    (own, core) => own + (core === recipient ? ways : 0) - (core === donor ? ways : 0),
  );
}
