import type { Config } from "../../config/schema.ts";
import type { RepositoryInfo } from "../../github/admin.ts";
import type { Services } from "../../run/context.ts";
import type { Installation } from "./installation.ts";

export interface Finding {
  level: "error" | "warning" | "skipped";
  text: string;
  remedy: string;
}

/** What the checks of a repository share. */
export interface Subject extends Services {
  info: RepositoryInfo;
  /** Absent if it cannot be read. */
  config?: Config;
  installation: Installation;
}

/** Gives nothing if all is well. */
export type Check = (
  subject: Subject,
) => AsyncIterable<Finding, void, void> | Iterable<Finding, void, void>;

const at =
  (level: Finding["level"]) =>
  (text: string, remedy: string): Finding => ({ level, text, remedy });

export const error = at("error");
export const warning = at("warning");
export const skipped = at("skipped");

export const NO_CONFIG = skipped("This check needs the configuration.", "Mend that first.");

/** Names a published suite again, as init would otherwise put a copy in its place. */
export function runInit({ mirror, installation }: Subject, flags?: string): string {
  const published = installation.uses.find(({ uses }) => /^\w.*@/.test(uses))?.uses;
  const uses = published && `--uses ${published.replace(/\/actions\/[\w-]+@/, "@")}`;
  return `Run \`${["gitgitgadget init", mirror.name, uses, flags].filter(Boolean).join(" ")}\`.`;
}
