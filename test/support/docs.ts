import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./project.js";

/** The code blocks of a page that have a `title="path"`, by path. With `heading`, only those of that section. */
export function docFiles(page: string, heading?: string): Record<string, string> {
  let text = readFileSync(join(root, page), "utf8");
  if (heading !== undefined) {
    const section = text.split(/^(?=## )/m).find((part) => part.startsWith(`## ${heading.replace(/^## /, "")}\n`));
    if (section === undefined) throw new Error(`${page} has no section "${heading}"`);
    text = section;
  }
  const blocks = [...text.matchAll(/^```\w+ title="([^"]+)"\n([^]*?)^```$/gm)];
  if (blocks.length === 0) throw new Error(`${page} has no titled code there`);
  return Object.fromEntries(blocks.map(([, path, code]) => [path, code]));
}
