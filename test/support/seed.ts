import fc from "fast-check";

fc.configureGlobal({ seed: Number(process.env.WAYKEEPER_TEST_SEED ?? 1) });
