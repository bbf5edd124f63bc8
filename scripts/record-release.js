// Records what a release installs and stores, as a fixture for test/release/.
import { join, resolve } from "node:path";
import { root, writeFolder } from "./files.js";
import { load } from "./load.js";

const [checkout, name] = process.argv.slice(2);
if (!/^\w[\w.-]*$/.test(name ?? "")) {
  console.error("Usage: node scripts/record-release.js <checkout of the release> <its name>");
  process.exit(1);
}
const { record } = await load('export { record } from "./test/release/record.ts";');
writeFolder(join(root, "test/release/fixtures", name), await record(resolve(checkout)));
