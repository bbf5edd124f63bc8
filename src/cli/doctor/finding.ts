import type { Config } from "../../config/schema.ts";
import type { RepositoryInfo } from "../../github/admin.ts";
import type { Services } from "../../run/context.ts";
import type { Installation } from "./installation.ts";

/**
 * A problem that a check found, the reason why it was skipped, or a measurement (`info`). `remedy`
 * says what to do, and is empty for a measurement.
 */
export interface DoctorFinding {
  level: "error" | "warning" | "skipped" | "info";
  text: string;
  remedy: string;
}

/** The services and the facts about the mirror that every check receives. */
export interface DoctorContext extends Services {
  info: RepositoryInfo;
  /** The mirror's configuration. Absent if it is missing or invalid. */
  config?: Config;
  installation: Installation;
  /** True if the mirror has the secret for the bot's mailbox, or doctor was given its login. */
  hasMailbox?: boolean;
  /** True if the user has asked for a test mail. */
  sendTestMail?: boolean;
}

/** One of doctor's checks. It yields a finding for each problem, and nothing if all is well. */
export type DoctorCheck = (
  context: DoctorContext,
) => AsyncIterable<DoctorFinding, void, void> | Iterable<DoctorFinding, void, void>;

const findingWithLevel =
  (level: DoctorFinding["level"]) =>
  (text: string, remedy: string): DoctorFinding => ({ level, text, remedy });

export const error = findingWithLevel("error");
export const warning = findingWithLevel("warning");
export const skipped = findingWithLevel("skipped");
export const info = (text: string): DoctorFinding => ({ level: "info", text, remedy: "" });

export const NO_CONFIG = skipped("This check needs the configuration.", "Fix that first.");

/**
 * Returns the advice to run `init`. If the workflows use a published package, the command includes
 * --uses, because init would otherwise replace that package with a copy.
 */
export function adviseInit({ mirror, installation }: DoctorContext, flags?: string): string {
  const published = installation.steps.find(({ uses }) => /^\w.*@/.test(uses))?.uses;
  const uses = published && `--uses ${published.replace(/\/actions\/[\w-]+@/, "@")}`;
  return `Run \`${["gitgitgadget init", mirror.name, uses, flags].filter(Boolean).join(" ")}\`.`;
}
