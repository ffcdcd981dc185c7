/** One word of a POSIX shell's command. */
export function forShell(word: string): string {
  const isPlain = /^[\w./,:+@-][\w./,:+@=#-]*$/.test(word);
  return isPlain ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
