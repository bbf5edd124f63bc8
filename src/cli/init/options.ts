/** The options of the `init` command. command.ts describes each one. */
export interface InitOptions {
  list?: string;
  sender?: string;
  archive?: string;
  upstream?: string;
  mainBranch?: string;
  config?: string;
  uses?: string;
  branch?: string;
  keepAlive?: boolean;
  out?: string;
  yes?: boolean;
  overwrite?: boolean;
  dryRun?: boolean;
}
