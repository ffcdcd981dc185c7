import type { Method } from "../trials/method.js";
import { exhaustive } from "./exhaustive.js";
import { gcd } from "./gcd.js";
import { nelderMead } from "./nelder-mead.js";
import { pcp } from "./pcp.js";
import { random } from "./random.js";
import { scr } from "./scr.js";
import { singleLevel } from "./single-level.js";

export const methods: readonly Method[] = [
  exhaustive,
  singleLevel,
  nelderMead,
  random,
  gcd,
  pcp,
  scr,
];
