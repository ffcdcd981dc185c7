import { fifo } from "./orders/fifo.js";
import { lru } from "./orders/lru.js";
import { nmru } from "./orders/nmru.js";
import { nru } from "./orders/nru.js";
import { plru } from "./orders/plru.js";
import { random } from "./orders/random.js";

export const replacementRules = { lru, fifo, plru, random, nmru, nru };

declare module "../contract/ids.js" {
  interface Catalogues {
    replacementRules: typeof replacementRules;
  }
}
