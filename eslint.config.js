import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const mayNotImport = (files, folders, ...paths) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(src/)?(${[...folders.map((folder) => `${folder}/`), ...paths].join("|")})`,
            message: "See docs/architecture.md.",
          },
        ],
      },
    ],
  },
});
const tools = ["cli", "hosts", "check", "migrate", "setup", "tidy", "write"];

export default defineConfig(
  { ignores: ["**/dist/", "build/", "examples/*/build/", "coverage/", "examples/*/coverage/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      // A policy is an interface, often with nothing but an `extends` clause.
      "@typescript-eslint/no-empty-object-type": ["error", { allowInterfaces: "always" }],
      // A template that only hands its policy on never names the parameter.
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^(_|[A-Z]$)" }],
    },
  },
  {
    files: ["src/**/*.ts", "bindings/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  // A binding's state is assigned from outside, through its policy.
  { files: ["**/bindings/**"], rules: { "prefer-const": "off" } },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  // A binding that is only named in `f<typeof fake>()` looks unused.
  { files: ["test/**", "examples/*/test/**"], rules: { "@typescript-eslint/no-unused-vars": "off" } },
  // Samples are there to show odd and wrong code.
  {
    files: ["test/**/fixtures/**"],
    rules: {
      "prefer-const": "off",
      "no-shadow-restricted-names": "off",
      "@typescript-eslint/no-namespace": "off",
      "@typescript-eslint/no-unused-expressions": "off",
      "@typescript-eslint/no-unused-vars": "off",
    },
  },
  { files: ["**/*.cjs", "**/*.cts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  mayNotImport(["src/source/**"], [...tools, "compiler", "testing", "runtime"]),
  mayNotImport(["src/compiler/**"], [...tools, "testing"]),
  // These reach the compiler through one door.
  mayNotImport(["src/{check,migrate,setup}/**"], ["cli"], "compiler/(?!inspect\\.js$)"),
  mayNotImport(["src/seal/**"], [...tools, "compiler", "testing"], "source/(?!own-files\\.js$)"),
  mayNotImport(["src/runtime/**", "src/testing/**", "bindings/**"], [...tools, "compiler", "source"]),
);
