import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

// The folders of src/, from the top. A folder may import from the rows below its own.
const layers = [
  ["cli"],
  ["actions"],
  ["commands", "push"],
  ["overview", "warnings"],
  ["submit", "lint", "replies", "track", "sync"],
  ["outbox", "schedules"],
  ["legacy"],
  ["maintainers"],
  ["series"],
  ["description"],
  ["run"],
  ["state", "config"],
  ["archive"],
  ["git", "github", "mail", "patchwork"],
  ["sandbox"],
  ["util"],
];

// commands/ may import only the index.ts of these folders.
const indexOnly = {
  regex: "^(\\.\\./)+(submit|outbox)/(?!index\\.ts$)",
  message: "Import submit/ and outbox/ through their index.ts.",
};

const layering = layers.flatMap((row, index) =>
  row.map((folder) => {
    const barred = layers.slice(0, index + 1).flatMap((r) => r.filter((f) => f !== folder));
    // The sandbox stands in for the outside world, so only the demo may reach it.
    if (folder !== "cli" && folder !== "sandbox") barred.push("sandbox");
    const regex = `^(\\.\\./)+(${barred.join("|")})/`;
    const message = "Imports point down the layers that eslint.config.js lists.";
    const patterns = [{ regex, message }];
    if (folder === "commands") patterns.push(indexOnly);
    return {
      files: [`src/${folder}/**`],
      rules: { "no-restricted-imports": ["error", { patterns }] },
    };
  }),
);

export default defineConfig(
  { ignores: ["dist", ".build"] },
  { languageOptions: { globals: globals.node } },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["{src,sandbox,bench}/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "ImportSpecifier[imported.name='z']",
          message: "Write `import * as z`, so that the bundle leaves out the rest of zod.",
        },
      ],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": [
        "error",
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
    },
  },
  layering,
);
