import type { Command } from "commander";
import { unknownName } from "../../errors.js";
import { fileSchemas } from "../../experiments/file-schemas.js";
import { JSON_HELP } from "../flags.js";
import { printJson } from "../terminal/output.js";

export function define(command: Command): void {
  command
    .argument("<kind>", fileSchemas.map(({ id }) => id).join(" or "))
    .option("--json", `${JSON_HELP}, as it does anyway`)
    .action((kind: string) => {
      const schema = fileSchemas.find(({ id }) => id === kind);
      if (!schema) throw unknownName("kind of file", kind, fileSchemas);
      printJson(schema.build());
    });
}
