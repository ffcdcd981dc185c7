// What people type, and YAML forbids or reads otherwise. Lines keep their numbers.
import { MOST_TITLE_LINES } from "../limits.js";
import { spelledAs } from "../settings/settings.js";

/** Gives the words that keys are made of. It is a function, so that a tidy file does not pay for the list. */
export type KnownWords = () => Promise<readonly string[]>;

const YAML_START = /^\s*([{[%?]|-\s|---\s*$|\S[^#]*?:(\s|$))/;
const TAB_STOP = 8;

/** As text copied from a page has them: in indentation, by a colon, dash or comma, or at the end. A name keeps its own. */
const NO_BREAK_SPACES = /(?<=^[\s-]*|[:,[{]\s*)\u00a0|\u00a0(?=\s*($|[:#,\]}]))/g;

/** Without tabs for indentation, other languages' comments and a title. */
export async function tidied(text: string, knownWords: KnownWords): Promise<string> {
  const lines = text.split("\n").map((line) =>
    line
      .replace(/^\ufeff+/, "")
      .replace(NO_BREAK_SPACES, " ")
      .replace(/^\s*(\/\/|;|\cZ).*/, "")
      .replace(/^[ \t]+/, (blanks) => " ".repeat(widthOf(blanks))),
  );
  const isProse = (line: string): boolean => !/^\s*(#|$)/.test(line);
  const start = lines.findIndex((line) => isProse(line) && YAML_START.test(line));
  const titles = lines.slice(0, Math.max(0, start)).filter(isProse);
  if (titles.length === 0 || titles.length > MOST_TITLE_LINES) return lines.join("\n");
  // A setting that lacks its colon must not pass for a title.
  const words = await knownWords();
  const isSetting = (line: string): boolean =>
    /^\s*[\w.]+(\s*[=:]|\s+\d\S*\s*$)/.test(line) || words.includes(line.trim().split(/[\s.]/)[0]);
  return lines.map((line, i) => (i < start && !isSetting(line) ? "" : line)).join("\n");
}

function widthOf(blanks: string): number {
  const after = (width: number, blank: string): number =>
    width + (blank === "\t" ? TAB_STOP - (width % TAB_STOP) : 1);
  return [...blanks].reduce(after, 0);
}

/**
 * A function that gives a key in another case its own spelling, if any of these keys needs one. A
 * user's policy may have parameters in any case, so those change only where `policy` itself did.
 */
export async function speller(
  keys: readonly string[],
  knownWords: KnownWords,
): Promise<((path: readonly string[]) => string) | undefined> {
  if (!keys.some((key) => /(^|\.)[A-Z]/.test(key))) return undefined;
  const known = await knownWords();
  return (path) => {
    const words = path.join(".").split(".");
    const end = words.includes("policy") ? words.indexOf("policy") : words.length;
    const spelled = words.map((word, i) => (i > end ? word : spelledAs(known, word)));
    return spelled.slice(-path[path.length - 1].split(".").length).join(".");
  };
}
