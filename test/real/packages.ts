// Finds out which of the Debian packages for the tests with real programs are installed.
import { spawnSync } from "node:child_process";

/** Debian's Python. Another one on the PATH would not see Debian's modules. */
export const PYTHON = "/usr/bin/python3";

const hasModule = (name: string) => [
  PYTHON,
  "-c",
  `import importlib.util as u; exit(not u.find_spec("${name}"))`,
];

/** For each package, a command that succeeds if it is installed. `.ci/run` installs all of them. */
const PACKAGES = {
  "public-inbox": ["public-inbox-init", "--help"],
  "libplack-perl": ["perl", "-MPlack", "-e1"],
  "libdbd-sqlite3-perl": ["perl", "-MDBD::SQLite", "-e1"],
  "libsearch-xapian-perl": ["perl", "-MSearch::Xapian", "-e1"],
  b4: ["sh", "-c", "command -v b4"],
  "dovecot-imapd": ["test", "-x", "/usr/lib/dovecot/imap"],
  mailman3: hasModule("mailman"),
  "python3-django-hyperkitty": hasModule("hyperkitty"),
  "python3-mailman-hyperkitty": hasModule("mailman_hyperkitty"),
};

type PackageName = keyof typeof PACKAGES;

export function isInstalled(name: PackageName): boolean {
  const [command = "", ...args] = PACKAGES[name];
  return spawnSync(command, args).status === 0;
}

/**
 * Whether all these packages are installed. If not, it prints which are missing, and the caller
 * skips its tests. In CI, where `REQUIRE_REAL_PARTS` is set, it throws instead.
 */
export function hasPackages(...names: PackageName[]): boolean {
  const missing = names.filter((name) => !isInstalled(name));
  if (!missing.length) return true;
  const remedy = `need programs that are not here: apt-get install ${missing.join(" ")}`;
  if (process.env.REQUIRE_REAL_PARTS) throw new Error(`These tests ${remedy}`);
  process.stderr.write(`Skipped tests that ${remedy}\n`);
  return false;
}
