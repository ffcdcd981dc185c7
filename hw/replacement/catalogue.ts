import { fifo } from "./fifo.js";
import { lru } from "./lru.js";
import { nmru } from "./nmru.js";
import { nru } from "./nru.js";
import { plru } from "./plru.js";
import { random } from "./random.js";

export const replacementRules = { lru, fifo, plru, random, nmru, nru };

export type ReplacementId = keyof typeof replacementRules;
