import { allocators } from "../../controllers/allocators/catalogue.js";
import { policies } from "../../controllers/policies/catalogue.js";
import { enforcers } from "../../hw/enforcement/catalogue.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import { prefetchers } from "../../hw/prefetch/catalogue.js";
import { replacementPolicies } from "../../hw/replacement/catalogue.js";
import { logFormats } from "../inputs/logs/catalogue.js";
import { presets } from "../inputs/machines/presets.js";
import { type Shipped, shipped } from "../inputs/suite/shipped.js";
import { formats } from "../inputs/traces/catalogue.js";
import { workloads } from "../inputs/workloads/catalogue.js";
import { models } from "../studies/models/catalogue.js";
import { methods } from "../studies/search/methods/catalogue.js";
import { properties } from "../studies/stability/properties/catalogue.js";

export interface Listed {
  readonly id: string;
  readonly summary: string;
}

/** Everything that a user can choose by name. */
export const catalogue = {
  policies: listed(policies),
  monitors: listed(monitors),
  allocators: keyed(allocators),
  enforcement: keyed(enforcers),
  replacement: listed(replacementPolicies),
  prefetchers: listed(prefetchers),
  models: listed(models),
  searches: listed(methods),
  workloads: [...listed(workloads), ...shipped.map(withMissCurve)],
  machines: listed(presets),
  formats: listed(formats),
  logs: listed(logFormats),
  properties: keyed(properties),
};

function listed(items: readonly Listed[]): Listed[] {
  return items.map(({ id, summary }) => ({ id, summary }));
}

function withMissCurve({
  id,
  summary,
  instructions,
  missCurve,
}: Shipped): Omit<Shipped, "program"> {
  return { id, summary, instructions, missCurve };
}

function keyed(items: Readonly<Record<string, { readonly summary: string }>>): Listed[] {
  return Object.entries(items).map(([id, { summary }]) => ({ id, summary }));
}
