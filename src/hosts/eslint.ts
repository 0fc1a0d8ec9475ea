import { compiles, usesBindings } from "./lint/rules.js";

const rules = { compiles, "uses-bindings": usesBindings };

interface Plugin {
  readonly meta: { name: string };
  readonly rules: typeof rules;
  readonly configs: {
    recommended: {
      name: string;
      files: string[];
      plugins: Record<string, object>;
      rules: Record<string, "error" | "off">;
    };
  };
}

/**
 * The ESLint plugin. Its configuration comes after typescript-eslint's.
 *
 * @example
 * export default [...tseslint.configs.recommended, policybind.configs.recommended];
 */
const policybind: Plugin = {
  meta: { name: "policybind" },
  rules,
  configs: {
    recommended: {
      name: "policybind/recommended",
      files: ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"],
      plugins: {},
      rules: {
        "policybind/compiles": "error",
        "policybind/uses-bindings": "error",
        // A policy parameter need not appear in its signature, and this rule's fix would remove it.
        "@typescript-eslint/no-unnecessary-type-parameters": "off",
        // Its fix would remove `<Fs>`, which asks for the selected binding where none would be inherited.
        "@typescript-eslint/no-unnecessary-type-arguments": "off",
      },
    },
  },
};
policybind.configs.recommended.plugins.policybind = policybind;

export default policybind;
