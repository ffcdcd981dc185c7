import { allocating, definePolicy, type Sample } from "waykeeper";

// A slower clock makes memory cheaper in cycles. So the IPC rises, and the clock goes up again.
export default definePolicy({
  id: "faulty-governor",
  summary: "The lowest frequency while every core's IPC is below 0.6",
  statechart: ({ machine: { core, dvfs } }) =>
    allocating({
      initial: core.mhz,
      allocate: ({ cores }: Sample) =>
        cores.every(({ ipc }) => ipc < 0.6) ? dvfs.mhz[0] : core.mhz,
      commands: (mhz) => [{ type: "frequency", mhz }],
    }),
});
