/** The options of the `run` command. command.ts describes each one. */
export interface RunOptions {
  repo?: string;
  config?: string;
  url?: string;
  dryRun?: boolean;
  json?: boolean;
}
