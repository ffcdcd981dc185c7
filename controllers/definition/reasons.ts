// Words for the sentences with which built-in policies explain their steps.

/** To three digits, which is all that a sentence needs. */
export function about(value: number): string {
  if (!Number.isFinite(value)) return "infinite";
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function waysText(count: number): string {
  return `${count} way${count === 1 ? "" : "s"}`;
}

const MOST_CLAUSES = 6;

/** The clauses as one sentence, or `otherwise` if there are none. */
export function sentence(clauses: readonly (string | false | undefined)[], otherwise = ""): string {
  const given = clauses.filter((clause) => typeof clause === "string");
  if (given.length === 0) return otherwise;
  const more = given.length - MOST_CLAUSES;
  const text = [...given.slice(0, MOST_CLAUSES), ...(more > 0 ? [`and ${more} more`] : [])].join(
    "; ",
  );
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
}
