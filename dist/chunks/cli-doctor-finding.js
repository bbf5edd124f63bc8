// src/cli/doctor/finding.ts
var findingWithLevel = (level) => (text, remedy) => ({ level, text, remedy });
var error = findingWithLevel("error");
var warning = findingWithLevel("warning");
var skipped = findingWithLevel("skipped");
var info = (text) => ({ level: "info", text, remedy: "" });
var NO_CONFIG = skipped("This check needs the configuration.", "Fix that first.");
function adviseInit({ mirror, installation }, flags) {
  const published = installation.steps.find(({ uses: uses2 }) => /^\w.*@/.test(uses2))?.uses;
  const uses = published && `--uses ${published.replace(/\/actions\/[\w-]+@/, "@")}`;
  return `Run \`${["gitgitgadget init", mirror.name, uses, flags].filter(Boolean).join(" ")}\`.`;
}

export {
  error,
  warning,
  skipped,
  info,
  NO_CONFIG,
  adviseInit
};
