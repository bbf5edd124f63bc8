import { bundle } from "../../scripts/bundle.js";

/** Scenarios run dist/, so it has to hold the source that is under test. */
export const setup = () => bundle();
