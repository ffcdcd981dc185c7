export function settingsOfChampsim(_: object): { settings: object } {
  return {
    settings: {
      core: {
        width: 4,
        rob: 352,
        registers: 128,
        renamesPc: true,
        mshrs: 16,
        storeQueue: 136,
        forwardCycles: 1,
        mhz: 4000,
      },
      branches: { predictor: "bimodal", mispredictCycles: 6 },
      l1i: { size: "32KiB", ways: 8, latency: 4 },
      l1d: { size: "48KiB", ways: 12, latency: 5 },
      l2: { size: "512KiB", ways: 8, latency: 9 },
      llc: { size: "2MiB", ways: 16, latency: 16 },
      paging: {
        pages: "scattered",
        tlbs: true,
        stlb: { latency: 10 },
        tables: "sparse",
        faultCycles: 200,
      },
      memory: {
        latencyNs: 48.5,
        gbPerSecond: 25.6,
        rowBytes: 8192,
        refreshNs: 130,
        refreshIntervalNs: 3906,
        turnaroundNs: 32.5,
      },
    },
  };
}
