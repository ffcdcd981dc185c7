// As an entry point does, so that a test of an inner layer can load a policy's file.
import { provideLibrary } from "../../src/setup/policies/library.js";

provideLibrary(() => import("../../src/library.js"));
