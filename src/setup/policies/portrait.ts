import type { Policy, Setup } from "../../../controllers/definition/policy.js";
import type { Outline, Portrait } from "../../loop/accounts/data.js";
import { needsOf, promisesOf } from "./check.js";

export function portraitOf(policy: Policy, setup: Setup, outline: Outline | undefined): Portrait {
  const { watts, covers } = promisesOf(policy, setup);
  const { monitors } = needsOf(policy, setup.parameters).hardware;
  // Another program declares no monitors, and may read any.
  const readsShadowTags = policy.program !== undefined || (monitors?.includes("umon") ?? false);
  return { summary: policy.summary, readsShadowTags, watts, covers, outline };
}
