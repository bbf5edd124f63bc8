// Finds the names that a module imports, which esbuild's metafile does not list.
import { parse } from "acorn";

/** Maps each module that `code` imports to the names that it uses from there. */
export function importedNames(code) {
  const tokens = [];
  const { body } = parse(code, { ecmaVersion: "latest", sourceType: "module", onToken: tokens });
  // For `import * as z`, these are the names that follow `z.`.
  const membersOf = (namespace) =>
    tokens.flatMap(({ type, value }, at) => {
      const isUse =
        type.label === "name" && value === namespace && tokens[at - 1].type.label !== ".";
      return isUse && tokens[at + 1].type.label === "." ? tokens[at + 2].value : [];
    });
  const namesOf = ({ type, imported, local }) =>
    type === "ImportNamespaceSpecifier" ? membersOf(local.name) : (imported?.name ?? "default");

  const names = new Map();
  for (const { type, source, specifiers } of body) {
    if (type !== "ImportDeclaration") continue;
    names.set(source.value, [...(names.get(source.value) ?? []), ...specifiers.flatMap(namesOf)]);
  }
  return names;
}
