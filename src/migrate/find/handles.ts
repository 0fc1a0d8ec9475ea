import type ts from "typescript";
import type { Analysis } from "../../compiler/inspect.js";
import { suggestSpelling } from "../../source/diagnostic.js";
import { memo } from "../../source/files.js";
import { isInstalled } from "../../source/paths.js";
import type { Codebase } from "../codebase.js";
import { problem, Refusal } from "../problems.js";
import type { HandleType, Use } from "./model.js";
import { signaturesOf, symbolOf, typeReferencesIn } from "./signatures.js";

/** A named type in the signatures of the APIs in use. */
interface Mention {
  readonly symbol: ts.Symbol;
  readonly use: Use;
  isTaken: boolean;
  isGiven: boolean;
}

/** The types that could be associated types. */
export class Handles {
  readonly #mentions = new Map<ts.Symbol, Mention>();

  constructor(
    private readonly codebase: Codebase,
    private readonly files: readonly Analysis[],
    uses: readonly Use[],
  ) {
    const { ts, programs } = codebase;
    const isOwn = (symbol: ts.Symbol): boolean =>
      !(symbol.flags & ts.SymbolFlags.TypeParameter) &&
      !!symbol.declarations?.every((one) => !programs.before.isSourceFileDefaultLibrary(one.getSourceFile()));
    for (const use of new Map(uses.map((one) => [one.api, one])).values()) {
      const note = (type: ts.Node | undefined, role: "isTaken" | "isGiven"): void => {
        for (const node of typeReferencesIn(codebase, type)) {
          const symbol = symbolOf(codebase, node);
          if (!symbol || !isOwn(symbol)) continue;
          // What a callback takes, the API gives.
          const isInCallback = ts.findAncestor(node, (at) =>
            at === type!.parent ? "quit" : ts.isFunctionTypeNode(at),
          );
          const mention = memo(this.#mentions, symbol, () => ({ symbol, use, isTaken: false, isGiven: false }));
          mention[isInCallback ? "isGiven" : role] = true;
        }
      };
      for (const { parameters, type } of signaturesOf(codebase, use)) {
        for (const parameter of parameters) note(parameter.type, "isTaken");
        note(type, "isGiven");
      }
    }
  }

  /** Types that an API takes, and that it or the code also supplies. */
  candidates(): { name: string; policy: string }[] {
    const isData = /^(?:.*(?:Options?|Like|Encoding|Buffer|Callback|Listener)\w*|URL|Mode|OpenMode|Signals)$/;
    const isUnion = ({ declarations = [] }: ts.Symbol): boolean =>
      declarations.some((one) => this.codebase.ts.isUnionTypeNode((one as ts.TypeAliasDeclaration).type ?? one));
    return [...this.#mentions.values()]
      .filter(({ symbol, isTaken }) => isTaken && !isData.test(symbol.name) && !isUnion(symbol))
      .filter(({ symbol, isGiven }) => isGiven || this.#referencesTo(symbol).length > 0)
      .map(({ symbol, use }) => ({ name: symbol.name, policy: use.policy }));
  }

  /** What `--handle given` means. Nothing if an earlier run has dealt with it. */
  named(given: string, isMigrated: (name: string) => boolean): HandleType | undefined {
    const name = given.split(".").at(-1)!;
    const mention = [...this.#mentions.values()].find(({ symbol }) => symbol.name === name);
    if (mention) {
      const { symbol, use } = mention;
      const references = this.#referencesTo(symbol);
      return { kind: "handle", name, symbol, policy: use.policy, references, ...this.#homeOf(mention) };
    }
    if (isMigrated(name)) return undefined;
    const known = this.candidates().map((one) => one.name);
    const details = { option: "--handle", name: given, problem: "which no API in use has in its signature" };
    const suggestion = `${suggestSpelling(name, known)} An API of your own needs --api.`;
    throw new Refusal([problem("unknownName", this.codebase.configPath, { ...details, suggestion })]);
  }

  #referencesTo(symbol: ts.Symbol): HandleType["references"] {
    const { codebase } = this;
    return this.files
      .filter(({ module }) => module.text.includes(symbol.name))
      .flatMap((file) =>
        typeReferencesIn(codebase, file.module.source)
          .filter((node) => !node.typeArguments && symbolOf(codebase, codebase.programs.twinOf(node)) === symbol)
          .map((node) => ({ file, node })),
      );
  }

  #homeOf({ symbol, use: { target } }: Mention): Pick<HandleType, "module" | "spelling"> {
    const [, home, spelling] = /^(?:"(.*)"\.|global\.)?(.*)$/.exec(
      this.codebase.programs.checker.getFullyQualifiedName(symbol),
    )!;
    const { fileName } = symbol.declarations![0]!.getSourceFile();
    if (home === undefined || !/^(?:\/|[a-z]:)/i.test(home)) return { module: home, spelling: spelling! };
    const viaApi = target.kind === "api" && isInstalled(fileName);
    return { module: viaApi ? target.origin.source.root.module : fileName, spelling: spelling! };
  }
}
