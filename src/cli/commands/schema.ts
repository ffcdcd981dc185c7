import type { Command } from "commander";
import { unknownName } from "../../base/errors.js";
import { printJson } from "../../output/terminal/output.js";
import { fileSchemas } from "../../setup/file-schemas.js";
import { JSON_HELP } from "../options/flags.js";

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
