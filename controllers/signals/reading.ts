/** A monitor's reading, which a policy that asked for the monitor cannot do without. */
export function required<Readings, Id extends keyof Readings & string>(
  readings: Readings,
  id: Id,
): NonNullable<Readings[Id]> {
  const reading = readings[id];
  if (reading === undefined || reading === null) throw new Error(`the sample has no ${id} counts`);
  return reading;
}
