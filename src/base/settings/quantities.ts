import * as z from "zod";
import { CLOCK_UNITS, type Clock } from "../../../hw/contract/clock.js";

const NUMBER = String.raw`([+-]?(?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+))`;
const COUNT = new RegExp(String.raw`^${NUMBER}(?:e([+-]?\d+)|\s*([kmg]))?$`, "i");
const SIZE = new RegExp(String.raw`^${NUMBER}(?:e([+-]?\d+))?\s*(?:([kmgt])i?)?b?$`, "i");
const CLOCK = new RegExp(String.raw`^(.*?)\s*(${CLOCK_UNITS.join("|")})?$`, "is");

/** `5M`, `5e6`, `5_000_000` or `0x40`. The suffixes are powers of ten. */
export function parseCount(text: string): number | undefined {
  const [, digits, exponent, suffix] = COUNT.exec(text.trim()) ?? [];
  if (digits === undefined) return parseHex(text);
  // Through the exponent, since 1.1 * 1e6 is not a whole number.
  return Number(`${digits.replaceAll("_", "")}e${exponent ?? 3 * power(suffix)}`);
}

/** `2MiB`, `2MB`, `2m` or `2097152`. The suffixes are powers of two. */
export function parseSize(text: string): number | undefined {
  const [, digits, exponent = "0", suffix] = SIZE.exec(text.trim()) ?? [];
  if (digits === undefined) return parseHex(text);
  return Number(`${digits.replaceAll("_", "")}e${exponent}`) * 1024 ** power(suffix);
}

/** `5M`, or with a unit, `100kaccesses`. */
export function parseClock(text: string): Clock | undefined {
  const [, count = "", name = "cycles"] = CLOCK.exec(text.trim().replace(/barrier$/i, "$&s")) ?? [];
  const length = parseCount(count);
  const unit = CLOCK_UNITS.find((known) => known === name.toLowerCase());
  return length !== undefined && Number.isSafeInteger(length) && length >= 1 && unit
    ? { length, unit }
    : undefined;
}

function parseHex(text: string): number | undefined {
  return /^\s*0x[\da-f]+\s*$/i.test(text) ? Number(text) : undefined;
}

function power(suffix: string | undefined): number {
  return suffix === undefined ? 0 : "kmgt".indexOf(suffix.toLowerCase()) + 1;
}

const SIZE_UNITS = ["B", "KiB", "MiB", "GiB"];

export function formatSize(bytes: number): string {
  const step = SIZE_UNITS.findLastIndex(
    (_, i) => bytes >= 1024 ** i && (bytes * 4) % 1024 ** i === 0,
  );
  return step < 1 ? `${bytes} B` : `${bytes / 1024 ** step} ${SIZE_UNITS[step]}`;
}

export function toDigits(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** To three digits, for a mean. */
export function formatRoughSize(bytes: number): string {
  const step = Math.max(0, Math.min(3, Math.floor(Math.log2(bytes) / 10)));
  return `${toDigits(bytes / 1024 ** step, 3)} ${SIZE_UNITS[step]}`;
}

/** To four digits, with a prefix: `12.35 mJ`. */
export function formatSi(value: number, unit: string): string {
  const prefixes = ["p", "n", "µ", "m", "", "k", "M"];
  const rounded = toDigits(value, 4);
  if (rounded === 0) return `0 ${unit}`;
  const step = Math.max(-4, Math.min(2, Math.floor(Math.log10(Math.abs(rounded)) / 3)));
  return `${(rounded / 1000 ** step).toPrecision(4)} ${prefixes[step + 4]}${unit}`;
}

export function percent(share: number): string {
  return `${toDigits(100 * share, 3)}%`;
}

/** A ratio as a change: 1.049 is `+4.9%`. */
export function formatChange(ratio: number): string {
  // Rounded first, so that a tiny loss does not show as -0.0%.
  const change = Math.round(1000 * (ratio - 1)) / 10;
  if (!Number.isFinite(change)) return "–";
  return `${change >= 0 ? "+" : ""}${change.toFixed(1)}%`;
}

/** Exact and short: `5 M`, `250 k` or `1,234`. */
export function formatCount(count: number): string {
  if (count >= 1e9 && count % 1e8 === 0) return `${count / 1e9} G`;
  if (count >= 1e6 && count % 1e5 === 0) return `${count / 1e6} M`;
  return count >= 1e4 && count % 1e3 === 0 && count < 1e6 ? `${count / 1e3} k` : grouped(count);
}

export function formatClock({ length, unit }: Clock): string {
  return unit === "barriers" ? counted(length, "barrier") : `${formatCount(length)} ${unit}`;
}

/** Not through `Intl`, which takes longer to load than a short run takes. */
export function grouped(count: number): string {
  return Number.isInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : String(count);
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A setting that is a size, so that it takes the suffixes of sizes. */
export function bytes(least: number, most: number, fallback: number): z.ZodDefault<z.ZodNumber> {
  return z.number().int().min(least).max(most).default(fallback).meta({ unit: "bytes" });
}

/** A list of sizes. */
export function sizes(most: number, least = 1): z.ZodArray<z.ZodNumber> {
  return z.array(z.number().int().min(least).max(most).meta({ unit: "bytes" })).min(1);
}

export const KIB = 2 ** 10;
export const MIB = 2 ** 20;
export const GIB = 2 ** 30;

export function whole(least: number, most: number, fallback: number): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).max(most).default(fallback);
}
