import { createHash } from "node:crypto";
import { posix } from "node:path";
import type ts from "typescript";
import type { Compiler } from "../../compiler/index.js";
import { Analysis } from "../../compiler/inspect.js";
import { Trail } from "../../source/files.js";
import { folderOf, isDeclarationFile, relativePath, withoutExtension } from "../../source/paths.js";

const moduleSpecifier = /(?<=(?:\bfrom|\bimport|\bimport\(|\brequire\()\s*)(["'])([^"'\n]+)\1/g;

/** Makes a build's declaration files stand on their own, and tell `tsc -b` when projects downstream must be rebuilt. */
export class DeclarationWriter {
  readonly #copied = new Set<string>();
  readonly #fingerprints = new Map<ts.SourceFile, string>();

  constructor(
    private readonly program: ts.Program,
    private readonly compiler: Compiler,
    /** Not the builder's writer, which takes every declaration file for that of a source. */
    private readonly writeCopy: ts.WriteFileCallback,
  ) {}

  /** What another project's output takes from this file, beyond its types: forwarders' bodies, and the settings. */
  fingerprintOf(file: ts.SourceFile): string {
    const { composite, declaration } = this.program.getCompilerOptions();
    const { workspace, configuration } = this.compiler;
    if (!composite) return declaration && file.text.includes("policybind") ? configuration.settings.mode : "";
    let fingerprint = this.#fingerprints.get(file);
    if (fingerprint === undefined) {
      const path = workspace.files.realPath(file.fileName);
      const analysis = new Analysis(workspace, path, file.text);
      const isBinding = analysis.isBesidePolicy(path);
      const hasTemplates = analysis.plan.templates.length > 0;
      const { mode, binding, select } = configuration.settings;
      const content = JSON.stringify([mode, binding, [...select], isBinding && file.text]);
      fingerprint = isBinding || hasTemplates ? createHash("sha256").update(content).digest("hex").slice(0, 16) : "";
      this.#fingerprints.set(file, fingerprint);
    }
    return fingerprint;
  }

  wrap(write: ts.WriteFileCallback, isOnlyHashed: boolean): ts.WriteFileCallback {
    return (path, text, hasMark, onError, sources, data) => {
      const source = sources?.[0] && this.program.getSourceFile(sources[0].fileName);
      if (!source || !isDeclarationFile(path)) return write(path, text, hasMark, onError, sources, data);
      // The builder hashes the text up to the source map's comment.
      const extra = data as { sourceMapUrlPos?: number } | undefined;
      const end = extra?.sourceMapUrlPos ?? text.length;
      let body = text.slice(0, end);
      if (this.compiler.configuration.settings.mode === "production") {
        body = this.#withCopiedTypes(body, source.fileName, path, isOnlyHashed);
      }
      const fingerprint = this.program.getCompilerOptions().composite ? this.fingerprintOf(source) : "";
      if (fingerprint) body += `// bound as ${fingerprint}\n`;
      if (extra?.sourceMapUrlPos !== undefined) extra.sourceMapUrlPos = body.length;
      write(path, body + text.slice(end), hasMark, onError, sources, data);
    };
  }

  /** Points imports of our types at copies in the output, so that a consumer needs no policybind. */
  #withCopiedTypes(text: string, importer: string, path: string, isOnlyHashed: boolean, isCopy = false): string {
    const { workspace } = this.compiler;
    const { declarationDir, outDir, configFilePath } = this.program.getCompilerOptions();
    const trail = new Trail();
    return text.replace(moduleSpecifier, (whole, mark: string, specifier: string) => {
      const isOurs = /^policybind(?:\/|$)/.test(specifier) || (isCopy && specifier.startsWith("."));
      const original = isOurs ? workspace.resolve(specifier, importer, trail, true) : undefined;
      const inside =
        original &&
        /\/dist\/(?:esm|cjs)\/((?:src\/index|bindings\/[^/]+\/(?!mock\.)[^/]+)\.d\.ts)$/.exec(original)?.[1];
      if (!inside) return whole;
      // CommonJS declarations can be imported from both kinds of module.
      const base = posix.join(
        declarationDir ?? outDir ?? folderOf(String(configFilePath)),
        "policy-types",
        withoutExtension(inside).replace(/^\w+\//, ""),
      );
      if (!isOnlyHashed && !this.#copied.has(base)) {
        this.#copied.add(base);
        this.writeCopy(
          `${base}.d.cts`,
          this.#withCopiedTypes(workspace.files.read(original, trail)!, original, `${base}.d.cts`, false, true),
          false,
        );
      }
      return `${mark}${relativePath(folderOf(path), base)}.cjs${mark}`;
    });
  }
}
