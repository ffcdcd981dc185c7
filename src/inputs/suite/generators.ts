// The inputs of the suite's programs. Each is a function of a seeded generator alone.
import type { Random } from "../../../hw/tables/random.js";

export type Generator = (random: Random) => string | Uint8Array;

function lines(count: number, line: (index: number) => string): string {
  return `${Array.from({ length: count }, (_, index) => line(index)).join("\n")}\n`;
}

function letters(random: Random, alphabet: string, count: number): string {
  return Array.from({ length: count }, () => alphabet[random.below(alphabet.length)]).join("");
}

/** Letters come about as often as in English. */
const LETTERS = "eeeeetttaaaooiiinnsshhrrddllcumwfgypbvk";

/** Lines of ten words from a vocabulary in which the word of rank n comes about once in n. */
export function prose(count: number, vocabulary: number): Generator {
  return (random) => {
    const words = Array.from({ length: vocabulary }, () =>
      letters(random, LETTERS, 2 + random.below(8)),
    );
    const word = (): string => words[Math.floor(vocabulary ** random.fraction()) - 1];
    return lines(count, () => Array.from({ length: 10 }, word).join(" "));
  };
}

/** Random 3-SAT in DIMACS form, at the ratio of clauses to variables where it is hardest. */
export function threeSat(variables: number): Generator {
  const clauses = Math.round(4.26 * variables);
  return (random) => {
    const literal = (): number => (1 + random.below(variables)) * (random.below(2) ? 1 : -1);
    return `p cnf ${variables} ${clauses}\n${lines(clauses, () => `${literal()} ${literal()} ${literal()} 0`)}`;
  };
}

/** A sparse covering problem in CPLEX's LP form. */
export function covering(rows: number, columns: number): Generator {
  return (random) => {
    const costs = lines(columns, (column) => `+ ${1 + random.below(100)} x${column}`);
    const row = (): string => {
      const chosen = new Set(Array.from({ length: 6 }, () => random.below(columns)));
      return `${[...chosen].map((column) => `+ ${1 + random.below(9)} x${column}`).join(" ")} >= 10`;
    };
    return `Minimize\n${costs}Subject To\n${lines(rows, row)}End\n`;
  };
}

/** Each vertex's neighbours: most are near it in number, and one in eight is anywhere. */
function graph(random: Random, vertices: number, degree: number): number[][] {
  const neighbours = Array.from({ length: vertices }, () => new Set<number>());
  for (let from = 0; from < vertices; from++) {
    for (let edge = 0; edge < degree / 2; edge++) {
      const to = (from + 1 + random.below(random.below(8) === 0 ? vertices - 1 : 200)) % vertices;
      neighbours[from].add(to);
      neighbours[to].add(from);
    }
  }
  return neighbours.map((own) => [...own]);
}

export function metisGraph(vertices: number, degree: number): Generator {
  return (random) => {
    const all = graph(random, vertices, degree);
    const edges = all.reduce((count, own) => count + own.length, 0) / 2;
    return `${vertices} ${edges}\n${lines(vertices, (vertex) => all[vertex].map((to) => to + 1).join(" "))}`;
  };
}

export function dotGraph(vertices: number, degree: number): Generator {
  return (random) => {
    const edges = graph(random, vertices, degree).flatMap((own, from) =>
      own.filter((to) => to > from).map((to) => `${from} -- ${to}`),
    );
    return `graph {\n${edges.join("\n")}\n}\n`;
  };
}

/** Raw YUV 4:2:0 frames of a blotchy picture that pans, with a little noise. */
export function video(width: number, height: number, frames: number): Generator {
  return (random) => {
    const blotches = Uint8Array.from({ length: 2 ** 16 }, () => 40 + random.below(160));
    const frameBytes = 1.5 * width * height;
    const bytes = new Uint8Array(frames * frameBytes).fill(128);
    for (let frame = 0; frame < frames; frame++) {
      for (let at = 0; at < width * height; at++) {
        const [x, y] = [(at % width) + 3 * frame, Math.floor(at / width) + frame];
        bytes[frame * frameBytes + at] =
          blotches[((y >> 3) * 251 + (x >> 3)) & 0xffff] + random.below(4);
      }
    }
    return bytes;
  };
}

/** Proteins in FASTA form. */
export function proteins(count: number, length: number): Generator {
  return (random) =>
    lines(count, (index) => `>p${index}\n${letters(random, "ACDEFGHIKLMNPQRSTVWY", length)}`);
}

export function jsonRecords(count: number): Generator {
  return (random) => {
    const record = (id: number): object => ({
      id,
      name: letters(random, LETTERS, 8),
      score: random.below(1e6),
    });
    return JSON.stringify(Array.from({ length: count }, (_, id) => record(id)));
  };
}

/** A script that starts from a number of the generator's. */
export function seeded(script: (seed: number) => string): Generator {
  return (random) => script(1 + random.below(1e9));
}
