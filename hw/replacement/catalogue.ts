import { fifo } from "./fifo.js";
import { lru } from "./lru.js";
import { nmru } from "./nmru.js";
import { plru } from "./plru.js";
import { random } from "./random.js";

export const replacementRules = { lru, fifo, plru, random, nmru };

export type ReplacementId = keyof typeof replacementRules;
