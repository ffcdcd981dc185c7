export interface Preset {
  readonly id: string;
  readonly summary: string;
  /** What it changes in the default machine, as a machine file would. */
  readonly settings: Readonly<Record<string, string>>;
}

export const presets: readonly Preset[] = [
  {
    id: "default",
    summary: "32 KiB L1s and a 256 KiB L2 per core, and a shared 2 MiB, 16-way LLC",
    settings: {},
  },
  {
    id: "llc-only",
    summary: "The default machine with no private caches: every reference goes to the LLC",
    settings: { l1i: "none", l1d: "none", l2: "none" },
  },
];
