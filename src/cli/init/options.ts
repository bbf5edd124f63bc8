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
  protectBranch?: boolean;
  enterpriseServer?: boolean;
  wait?: string;
  /** True if no option was given. In a terminal, init then also asks about optional settings. */
  isGuided?: boolean;
}

/** How long init waits for the runs that it starts. */
export const DEFAULT_WAIT_SECONDS = 180;
