// Cuts every test off from the user's git configuration, tokens and proxies.
import { devNull } from "node:os";
import { configureGlobal } from "fast-check";

for (const name of Object.keys(process.env)) {
  if (/^(GIT_|GITHUB_|GH_|ACTIONS_|INPUT_|RUNNER_)|_proxy$/i.test(name)) delete process.env[name];
}
Object.assign(process.env, { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" });

configureGlobal({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) });
