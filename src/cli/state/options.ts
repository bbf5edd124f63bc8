/** The options of the `state` command. command.ts describes each one. */
export interface StateOptions {
  repo?: string;
  json?: boolean;
  merge?: boolean;
  delete?: boolean;
  dryRun?: boolean;
  depth: number;
}
