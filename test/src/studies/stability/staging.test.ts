import { expect, it } from "vitest";
import { prepare } from "../../../../src/studies/stability/cases/prepare.js";
import { PLAIN, PLAIN_SCENARIO } from "../../../../src/studies/stability/cases/scenario.js";
import { stage } from "../../../../src/studies/stability/cases/stage.js";
import { own } from "../../../../src/studies/stability/observation/bench.js";

const [SLOW, FAST] = [{ shape: "streaming", apki: 50 }, { shape: "idle" }].map((fields) => ({
  ...PLAIN,
  ...fields,
}));

it.each([
  [
    "whose earlier program is slow",
    [{ earlier: SLOW, program: FAST, churn: "arrives" }, { program: FAST }],
  ],
  [
    "whose earlier program is fast",
    [{ earlier: FAST, program: FAST, churn: "arrives" }, { program: SLOW }],
  ],
  [
    "beside a near tie",
    [
      { earlier: SLOW, program: FAST, churn: "arrives" },
      { program: { ...PLAIN, shape: "near-tie" } },
    ],
  ],
])("on the machine, a program arrives at the phase change on a core %s", async (_, cores) => {
  const prepared = await prepare({
    policy: "lru",
    settings: [],
    options: [],
    check: [own("plant", "machine")],
  });
  const request = await stage(prepared, { ...PLAIN_SCENARIO, cores }, { epochs: 40, changeAt: 20 });
  const arrival = (await prepared.bench.samples(request)).findIndex(
    ({ cores }) => cores[0].instructions > 0,
  );
  expect(Math.abs(arrival - 20)).toBeLessThanOrEqual(1);
});
