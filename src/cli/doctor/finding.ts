import type { Config } from "../../config/schema.ts";
import type { RepositoryInfo } from "../../github/admin.ts";
import type { Services } from "../../run/context.ts";
import type { Installation } from "./installation.ts";

export interface DoctorFinding {
  level: "error" | "warning" | "skipped";
  text: string;
  remedy: string;
}

/** What the checks of a repository share. */
export interface DoctorContext extends Services {
  info: RepositoryInfo;
  /** Absent if it cannot be read. */
  config?: Config;
  installation: Installation;
}

/** Gives nothing if all is well. */
export type DoctorCheck = (
  subject: DoctorContext,
) => AsyncIterable<DoctorFinding, void, void> | Iterable<DoctorFinding, void, void>;

const at =
  (level: DoctorFinding["level"]) =>
  (text: string, remedy: string): DoctorFinding => ({ level, text, remedy });

export const error = at("error");
export const warning = at("warning");
export const skipped = at("skipped");

export const NO_CONFIG = skipped("This check needs the configuration.", "Mend that first.");

/** Names a published suite again, as init would otherwise put a copy in its place. */
export function runInit({ mirror, installation }: DoctorContext, flags?: string): string {
  const published = installation.uses.find(({ uses }) => /^\w.*@/.test(uses))?.uses;
  const uses = published && `--uses ${published.replace(/\/actions\/[\w-]+@/, "@")}`;
  return `Run \`${["gitgitgadget init", mirror.name, uses, flags].filter(Boolean).join(" ")}\`.`;
}
