/** The same in Dinero's three forms. */
export enum Label {
  Read,
  Write,
  Fetch,
  Miscellaneous,
  CopyBack,
  Invalidate,
  Unknown,
}

export const MEANINGS: Readonly<Record<string, string>> = {
  [Label.Read]: "read",
  [Label.Write]: "write",
  [Label.Fetch]: "fetch",
  [Label.Miscellaneous]: "miscellaneous, taken as a read",
  [Label.CopyBack]: "copy back",
  [Label.Invalidate]: "invalidate",
};
