import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { configWarnings } from "../../src/cli/doctor/configuration.ts";
import { parseConfig } from "../../src/config/parse.ts";
import { destinationOf, matchesName } from "../../src/config/routes.ts";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const load = (name: string) => parseConfig(read(`examples/${name}.yml`), name);
const fitsSchema = new Ajv().compile(JSON.parse(read("config.schema.json")));

const NAMES = readdirSync(new URL("../../examples", import.meta.url))
  .filter((file) => file.endsWith(".yml"))
  .map((file) => file.replace(".yml", ""));

test.each(NAMES)("%s is sound, also to an editor, and the manual links it", (name) => {
  expect(read("docs/examples.md")).toContain(`(../examples/${name}.yml)`);
  expect([...configWarnings(load(name))]).toEqual([]);
  fitsSchema(parse(read(`examples/${name}.yml`)));
  expect(fitsSchema.errors).toBeNull();
});

test("the schema refuses an unknown key and a missing one", () => {
  const small = parse(read("examples/small-project.yml"));
  expect(fitsSchema({ ...small, mail: { threding: "deep" } })).toBe(false);
  expect(fitsSchema({ ...small, sender: {} })).toBe(false);
});

test("Git's example routes git-gui, and syncs topics but not the maintainer's master", () => {
  const config = load("git");
  expect(destinationOf(config, "git-gui/master", []).upstream?.repository).toBe("j6t/git-gui");
  expect(destinationOf(config, "master", []).upstream).toBeUndefined();
  const copied = (name: string) => matchesName(config.sync[1].branches!, name);
  expect(["ab/topic", "maint-2.39", "master"].map(copied)).toEqual([true, true, false]);
});

test("netdev's example sends fixes to the tree net, and QEMU's copies the stable list", () => {
  expect(destinationOf(load("linux-netdev"), "net/main", [])).toMatchObject({
    subjectPrefix: "PATCH net",
    upstream: { closing: ["net/main"] },
  });
  const copied = (base: string) => destinationOf(load("qemu"), base, []).cc;
  expect([copied("stable-10.0"), copied("master")]).toEqual([["qemu-stable@nongnu.org"], []]);
});
