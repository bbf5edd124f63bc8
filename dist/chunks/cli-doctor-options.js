// src/cli/doctor/options.ts
var CHECK_NAMES = [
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
  "state"
];

export {
  CHECK_NAMES
};
