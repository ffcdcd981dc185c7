/** A copy with room for this index, and at least twice as long. */
export function widened(values: Int32Array, index: number, filler = 0): Int32Array<ArrayBuffer> {
  const wider = new Int32Array(Math.max(2 * values.length, index + 1)).fill(filler);
  wider.set(values);
  return wider;
}

/** The same for counts that can pass 32 bits. */
export function widenedCounts(values: Float64Array, index: number): Float64Array<ArrayBuffer> {
  const wider = new Float64Array(Math.max(2 * values.length, index + 1));
  wider.set(values);
  return wider;
}
