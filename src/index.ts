import { provideLibrary } from "./setup/policies/library.js";

export * from "./library.js";

provideLibrary(() => import("./library.js"));
