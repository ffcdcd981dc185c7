import type { Command } from "commander";
import { checkWritable, writeWhole } from "../../base/files/whole-file.js";
import { counted } from "../../base/settings/quantities.js";
import { formatNamed } from "../../inputs/traces/catalogue.js";
import { pack } from "../../inputs/traces/pack.js";
import { remarksOf } from "../../inputs/traces/parsing/notes.js";
import { openTrace } from "../../inputs/traces/reader.js";
import { locate, rereadableSize } from "../../inputs/traces/sources/location.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { refuseOverwriting } from "../../setup/overwriting.js";
import { type PackingFlags, showPacked, sliceOf, withPackingFlags } from "../options/packing.js";

interface Flags extends PackingFlags {
  readonly format?: string;
  readonly salvage?: boolean;
}

export function define(command: Command, signal: AbortSignal): void {
  withPackingFlags(command)
    .argument(
      "<trace>",
      "- is standard input, FILE#NAME a member of an archive, FILE#thread=ID one thread",
    )
    .option("--format <id>", "where content cannot tell; see list formats")
    .option("--salvage", "keep what comes before a cut, or before a record that cannot be read")
    .action(async (path: string, flags: Flags) => {
      const slice = sliceOf(flags);
      const location = locate(path);
      refuseOverwriting("output", flags.output, [path]);
      checkWritable(flags.output);
      const size = rereadableSize(location.path);
      const options = { ...slice, format: formatNamed(flags.format), salvage: flags.salvage };
      const { file, reader } = await openTrace(location, { ...options, signal });
      const packed = await withProgressBar((show) => {
        const onProgress = (instructions: number): void => {
          const ofFile = size ? file.bytesRead / size : 0;
          const ofSlice = instructions / (slice.instructions ?? Number.POSITIVE_INFINITY);
          show({ fraction: Math.max(ofFile, ofSlice), instructions });
        };
        return writeWhole(flags.output, (write) => pack(reader, { write, onProgress }));
      }).finally(file.close);

      const { notes, salvagedAt } = reader;
      if (salvagedAt) notes.delete("salvaged");
      const isShort = packed.instructions < (slice.instructions ?? 0);
      const warnings = [
        ...remarksOf(notes).warnings.map((warning) => `${file.label}: ${warning}.`),
        ...(salvagedAt
          ? [`kept what comes before this fault. ${salvagedAt.message.split(". ")[0]}`]
          : []),
        ...(isShort
          ? [`${file.label} ends ${counted(packed.instructions, "instruction")} into the slice`]
          : []),
      ];
      showPacked({ ...packed, warnings }, flags);
    });
}
