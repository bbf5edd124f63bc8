/** A setting that init found in a project, and writes into a new configuration. */
export interface LearnedSetting {
  /** The keys that lead to the setting, such as `["list", "address"]`. */
  path: string[];
  value: unknown;
  /** One sentence that says where the value comes from. It becomes the setting's comment. */
  reason: string;
}
