/** A catalogue's keys, with their literal types. */
export function idsOf<Id extends string>(catalogue: Readonly<Partial<Record<Id, unknown>>>): Id[] {
  return Object.keys(catalogue).filter((key): key is Id => key in catalogue);
}
