import type { Ink } from "../../../studies/page-data/data.js";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. The yellow is darkened to show on white. */
const CORES = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#c2b80f",
  "#8a8a8a",
];

/** Past eight cores they come again, lighter and darker. */
const SHADES = [0, 0.45, -0.35, 0.22, -0.18, 0.6, -0.5, 0.1];

/** Paul Tol's light scheme, on which dark text reads. */
const STATES = [
  "#77aadd",
  "#ee8866",
  "#eedd88",
  "#44bb99",
  "#ffaabb",
  "#99ddff",
  "#bbcc33",
  "#dddddd",
  "#aaaa00",
];

/** What is no core's has no core's colour. */
const LEVELS = { l1i: "#a6761d", l1d: "#b8557a", l2: "#7f6fd0" };

const PART = "#1b9e9e";

export interface Theme {
  readonly text: string;
  readonly muted: string;
  readonly grid: string;
  readonly ground: string;
  readonly accent: string;
}

/** A saved figure looks the same whatever the screen. */
export const PAPER: Theme = {
  text: "#000000",
  muted: "#555555",
  grid: "#dddddd",
  ground: "#ffffff",
  accent: "#5b45c4",
};

export function screenTheme(): Theme {
  const style = getComputedStyle(document.documentElement);
  const [text, muted, grid, ground, accent] = ["text", "muted", "grid", "ground", "accent"].map(
    (name) => style.getPropertyValue(`--${name}`).trim(),
  );
  return { text, muted, grid, ground, accent };
}

export function coreColour(core: number): string {
  const base = CORES[core % CORES.length];
  const shade = SHADES[Math.floor(core / CORES.length) % SHADES.length];
  return hexOf(channelsOf(base).map((value) => value + (shade > 0 ? 255 - value : value) * shade));
}

export function stateColour(state: number): string {
  if (state < STATES.length) return STATES[state];
  // The golden angle never comes back to a hue, and keeps neighbours far apart.
  const [hue, lightness] = [(137.508 * state) % 360, [0.62, 0.84, 0.73][state % 3]];
  const reach = 0.7 * Math.min(lightness, 1 - lightness);
  return hexOf(
    [0, 8, 4].map((offset) => {
      const k = (offset + hue / 30) % 12;
      return 255 * (lightness - reach * Math.max(-1, Math.min(k - 3, 9 - k, 1)));
    }),
  );
}

/** A colour at a share of its strength, on white. A saved band must be opaque, or those under it would show. */
export function paled(colour: string, share: number): string {
  return hexOf(channelsOf(colour).map((value) => 255 - share * (255 - value)));
}

function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

function hexOf(channels: readonly number[]): string {
  return `#${channels.map((value) => Math.round(value).toString(16).padStart(2, "0")).join("")}`;
}

export function colourOf(ink: Ink, theme: Theme): string {
  if (typeof ink === "number") return coreColour(ink);
  const { text, muted, accent } = theme;
  return { ...LEVELS, llc: text, total: text, part: PART, gated: muted, budget: accent }[ink];
}

/** So that colour is not all that tells these apart. */
export const DASHES: Readonly<Partial<Record<Ink, number[]>>> = {
  budget: [7, 4],
  part: [2, 2],
  l1i: [2, 3],
  l1d: [9, 3],
  l2: [5, 3],
};
