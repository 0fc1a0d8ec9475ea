import { posix, resolve } from "node:path";

// Inside the compiler every path is absolute, with forward slashes, as TypeScript has them.

export const forwardSlashes = (path: string): string => path.replaceAll("\\", "/");
export const absolutePath = (path: string): string => forwardSlashes(resolve(path));
/** A share, like a drive, is its own folder. */
export const folderOf = (path: string): string => (/^\/\/[^/]+\/[^/]+$/.test(path) ? path : posix.dirname(path));
export const nameOf = (path: string): string => posix.basename(path);
/** `posix.join` alone would take one slash off `//server/share`. */
export const joinPath = (folder: string, ...parts: string[]): string =>
  (/^\/\/[^/]/.test(folder) ? "/" : "") + posix.join(folder, ...parts);

const extensionPattern = /(\.d)?\.[cm]?[jt]sx?$/;

export const extensionOf = (path: string): string => extensionPattern.exec(path)?.[0] ?? "";
export const withoutExtension = (path: string): string => path.replace(extensionPattern, "");
/** A file's name, or the last part of a specifier, without its extension. */
export const stemOf = (path: string): string => nameOf(withoutExtension(path.replace(/^node:/, "")));
export const isRelative = (specifier: string): boolean => /^\.\.?(?:\/|$)/.test(specifier);
export const isDeclarationFile = (path: string): boolean => extensionOf(path).startsWith(".d.");
export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path) && !isDeclarationFile(path);
export const isCode = (path: string): boolean => extensionOf(path) !== "" && !isDeclarationFile(path);
export const isInstalled = (path: string): boolean => path.includes("/node_modules/");

/** The extension of the JavaScript that a file is, becomes, or declares. */
export const emittedExtension = (path: string): string => `.${/\.([cm])[jt]s$/.exec(path)?.[1] ?? ""}js`;

/** `to` as seen from `folder`, always starting with a dot. Both may be Windows paths. */
export function relativePath(folder: string, to: string): string {
  const rooted = (path: string): string =>
    `/${forwardSlashes(path).replace(/^[a-z]:/, (drive) => drive.toUpperCase())}`;
  const path = posix.relative(rooted(folder), rooted(to));
  return path.startsWith("../") ? path : `./${path}`;
}
