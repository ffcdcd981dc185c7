/** The most that a line of a trace, or a whole experiment or machine file, may hold. */
export const TEXT_LIMIT = 2 ** 20;
