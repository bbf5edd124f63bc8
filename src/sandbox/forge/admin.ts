import type { Routes } from "./call.ts";

/** What `init` and `doctor` need: settings, policies, environments, secrets and workflows. */
export const adminRoutes: Routes = {};
