import manifest from "../../package.json" with { type: "json" };

/** The build puts a digest of the source here. */
declare const SOURCE_DIGEST: string | undefined;

/** Tells any two programs apart that could give different results, also between two releases. */
export const BUILD = `${manifest.version}+${typeof SOURCE_DIGEST === "string" ? SOURCE_DIGEST : "source"}`;
