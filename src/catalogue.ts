import { allocators } from "../controllers/allocators/catalogue.js";
import { policies } from "../controllers/catalogue.js";
import { enforcers } from "../hw/enforcement/catalogue.js";
import { monitors } from "../hw/monitors/catalogue.js";
import { prefetchers } from "../hw/prefetch/catalogue.js";
import { llcRules } from "../hw/replacement/llc-rules.js";
import { logFormats } from "./logs/catalogue.js";
import { models } from "./models/catalogue.js";
import { methods } from "./search/methods/catalogue.js";
import { presets } from "./settings/presets.js";
import { properties } from "./stability/properties/catalogue.js";
import { formats } from "./traces/catalogue.js";
import { workloads } from "./workloads/catalogue.js";

export interface Listed {
  readonly id: string;
  readonly summary: string;
}

/** Everything that a user can choose by name. */
export const catalogue = {
  policies: listed(policies),
  monitors: keyed(monitors),
  allocators: keyed(allocators),
  enforcement: keyed(enforcers),
  replacement: keyed(llcRules),
  prefetchers: keyed(prefetchers),
  models: listed(models),
  searches: listed(methods),
  workloads: listed(workloads),
  machines: listed(presets),
  formats: listed(formats),
  logs: listed(logFormats),
  properties: keyed(properties),
};

function listed(items: readonly Listed[]): Listed[] {
  return items.map(({ id, summary }) => ({ id, summary }));
}

function keyed(items: Readonly<Record<string, { readonly summary: string }>>): Listed[] {
  return Object.entries(items).map(([id, { summary }]) => ({ id, summary }));
}
