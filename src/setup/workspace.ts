import { existsSync } from "node:fs";
import { foldersUpFrom } from "../source/find-up.js";
import { folderOf } from "../source/paths.js";
import type { Draft } from "./draft.js";
import { JsonFile } from "./edit/json-file.js";

function patternsOf(draft: Draft, folder: string): string[] {
  const yaml = draft.ts.sys.readFile(`${folder}/pnpm-workspace.yaml`) ?? "";
  const list = /^packages:(\s*\[[^\]]*\]|.*(?:\r?\n(?:[ \t#-].*)?)*)/m.exec(yaml)?.[1];
  if (list !== undefined) return list.replace(/#.*|^\s*- /gm, "").match(/[^\s,'"[\]]+/g) ?? [];
  const manifest = new JsonFile(draft, `${folder}/package.json`);
  const listed = manifest.get("workspaces", "packages") ?? manifest.get("workspaces");
  return Array.isArray(listed) ? listed.map(String) : [];
}

/** The folders of the packages of an npm, Yarn, pnpm or Bun workspace, without its root. */
export function membersOf(draft: Draft, folder: string): string[] {
  const patterns = patternsOf(draft, folder);
  const excluded = patterns.filter((one) => one.startsWith("!")).map((one) => one.slice(1).replace(/\/\*\*$/, ""));
  const included = patterns.filter((one) => !one.startsWith("!")).map((one) => `${one}/package.json`);
  if (included.length === 0) return [];
  return draft.ts.sys
    .readDirectory(folder, [".json"], excluded, included)
    .map(folderOf)
    .filter((member) => member !== folder);
}

/** The root of the workspace that a package belongs to. */
export function workspaceOf(draft: Draft, member: string): string | undefined {
  return [...foldersUpFrom(folderOf(member))].find(
    (folder) => existsSync(`${folder}/package.json`) && membersOf(draft, folder).includes(member),
  );
}
