import { utimesSync } from "node:fs";
import { expect, it } from "vitest";
import { inputStamp } from "../../../../src/studies/sweeps/inputs.js";
import { refuseChangedInputs } from "../../../../src/studies/sweeps/run.js";
import { sandbox } from "../../../support/cli.js";

const { write } = sandbox();

function traceAt(seconds: number, text = "0 40\n"): string {
  const path = write("trace.din", text);
  utimesSync(path, seconds, seconds);
  return path;
}

it("a sweep notices another size or second, but not a fraction that a file system has dropped", () => {
  const path = traceAt(1000.75);
  const run = { stamps: [inputStamp(path)] };
  expect(run.stamps).toEqual([{ path, size: 5, modified: 1000 }]);
  traceAt(1000);
  expect(() => refuseChangedInputs(run)).not.toThrow();
  traceAt(1001);
  expect(() => refuseChangedInputs(run)).toThrow(/has changed since the sweep started/);
  traceAt(1000, "0 400\n");
  expect(() => refuseChangedInputs(run)).toThrow(/has changed since the sweep started/);
});
