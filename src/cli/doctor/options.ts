/** The checks that run on a mirror, in order. */
export const CHECK_NAMES = [
  "actions",
  "branches",
  "upstream",
  "lint",
  "workflows",
  "permissions",
  "policy",
  "schedules",
  "secrets",
  "archive",
  "patchwork",
  "smtp",
  "state",
] as const;
export type CheckName = (typeof CHECK_NAMES)[number];

/** The options of the `doctor` command. command.ts describes each one. */
export interface DoctorOptions {
  only?: CheckName | "configuration";
  config?: string;
  sendTestMail?: boolean;
  json?: boolean;
}
