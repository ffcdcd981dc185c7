import { bfs } from "./kernels/bfs.js";
import { btree } from "./kernels/btree.js";
import { hashJoin } from "./kernels/hash-join.js";
import { kmeans } from "./kernels/kmeans.js";
import { matmul } from "./kernels/matmul.js";
import { pointerChase } from "./kernels/pointer-chase.js";
import { sort } from "./kernels/sort.js";
import { spmv } from "./kernels/spmv.js";
import { stencil } from "./kernels/stencil.js";
import type { Workload } from "./program/workload.js";
import { loop } from "./shapes/loop.js";
import { shared } from "./shapes/shared.js";
import { stream } from "./shapes/stream.js";
import { unbalanced } from "./shapes/unbalanced.js";
import { uniform } from "./shapes/uniform.js";
import { zipf } from "./shapes/zipf.js";
import { zipfReuse } from "./shapes/zipf-reuse.js";

export const workloads: readonly Workload[] = [
  matmul,
  stencil,
  hashJoin,
  bfs,
  btree,
  sort,
  spmv,
  kmeans,
  pointerChase,
  loop,
  stream,
  uniform,
  zipf,
  zipfReuse,
  unbalanced,
  shared,
];
