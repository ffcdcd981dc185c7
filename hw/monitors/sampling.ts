import * as z from "zod";

/** The setting `oneIn` of a monitor that watches every set unless told otherwise. */
export const setsPerShadowedSet = z
  .int()
  .min(1)
  .max(2 ** 30)
  .default(1);
