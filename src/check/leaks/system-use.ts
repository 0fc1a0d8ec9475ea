// Whether built code, which the compiler does not follow, uses the system. Text is enough for a warning.
import { existsSync, readFileSync } from "node:fs";
import type ts from "typescript";
import { memo } from "../../source/files.js";
import { absolutePath, emittedExtension, isDeclarationFile, withoutExtension } from "../../source/paths.js";
import type { TypeScript } from "../../source/typescript.js";

export interface SystemUse {
  readonly api: string;
  /** The stock policy that it matters to. Without one it matters to any template, since it can do harm. */
  readonly policy?: string;
}

const systemModule = /^(?:node:)?((?:fs|net|tls|dgram|dns|https?|http2|child_process|worker_threads)(?:\/promises)?)$/;
const globals: [RegExp, string | undefined][] = [
  [/(?<![\w$.])(?:globalThis\.)?(fetch)\((?![^()]*\)\s*\{)/, undefined],
  [/\b(Date\.now|performance\.now|setTimeout|setInterval)\(/, "clock"],
  [/\b(Math\.random|getRandomValues|randomUUID|randomBytes|randomFillSync)\b/, "random"],
  [/\b(process\.(?:cwd|exit|chdir))\(/, "process"],
];

/** A package may have thousands of files, and its first few hundred tell. */
const mostFiles = 300;

export class SystemUses {
  readonly #found = new Map<string, readonly SystemUse[]>();

  constructor(private readonly ts: TypeScript) {}

  #resolve(specifier: string, importer: string): string | undefined {
    const { ts } = this;
    const options = {
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      customConditions: ["node"],
      allowJs: true,
      noDtsResolution: true,
    };
    const modes: ts.ResolutionMode[] = [ts.ModuleKind.ESNext, ts.ModuleKind.CommonJS];
    for (const mode of modes) {
      const { resolvedModule } = ts.resolveModuleName(specifier, importer, options, ts.sys, undefined, undefined, mode);
      if (resolvedModule) return absolutePath(resolvedModule.resolvedFileName);
    }
    return undefined;
  }

  /** The JavaScript behind a declaration file, or behind the name of a package. */
  implementationOf(module: string, name: string, importer: string): string | undefined {
    const script = isDeclarationFile(module) ? withoutExtension(module) + emittedExtension(module) : module;
    return /\.[cm]?js$/.test(script) && existsSync(script) ? script : this.#resolve(name, importer);
  }

  /** What `entry`, and all that it imports, uses. */
  of(entry: string): readonly SystemUse[] {
    return memo(this.#found, entry, () => {
      const uses: SystemUse[] = [];
      const files = new Set([entry]);
      for (const file of files) {
        const text = readFileSync(file, "utf8");
        const specifiers = this.ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
        const [module] = specifiers.flatMap((specifier) => systemModule.exec(specifier)?.[1] ?? []);
        if (module) return [{ api: `node:${module}` }];
        const code = text.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, "");
        for (const [pattern, policy] of globals) {
          const api = pattern.exec(code)?.[1];
          if (api) uses.push({ api, policy });
        }
        for (const specifier of files.size < mostFiles ? specifiers : []) {
          const next = this.#resolve(specifier, file);
          if (next && !next.endsWith(".json")) files.add(next);
        }
      }
      return uses;
    });
  }
}
