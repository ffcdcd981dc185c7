import type { TraceFormat } from "./format.js";
import { champsim } from "./formats/champsim.js";
import { din } from "./formats/din.js";
import { lackey } from "./formats/lackey.js";
import { ramulator } from "./formats/ramulator.js";

export const formats: readonly TraceFormat[] = [champsim, din, lackey, ramulator];
