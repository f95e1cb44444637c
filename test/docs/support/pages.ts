// The project's Markdown pages, and what is in them.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { marked, type Token } from "marked";
import { repository } from "../../hosts/support/sandbox.js";

export interface Block {
  readonly page: string;
  readonly language: string;
  readonly code: string;
  /** From a first line such as `// main.ts`. Other blocks of the page can import the block by it. */
  readonly fileName?: string;
}

const docs = readdirSync(join(repository, "docs")).filter((name) => name.endsWith(".md"));
export const pages = ["README.md", "examples/README.md", ...docs.map((name) => `docs/${name}`)];

export function textOf(page: string): string {
  return readFileSync(join(repository, page), "utf8");
}

export function tokensOf<Type extends string>(page: string, type: Type) {
  const found: Token[] = [];
  marked.walkTokens(marked.lexer(textOf(page)), (token) => void (token.type === type && found.push(token)));
  return found as Extract<Token, { type: Type }>[];
}

export const blocks: Block[] = pages.flatMap((page) =>
  tokensOf(page, "code").map(({ lang, text }) => ({
    page,
    language: lang ?? "",
    code: `${text}\n`,
    fileName: /^\/\/ ([\w.-]+\.c?[jt]s)\n/.exec(text)?.[1],
  })),
);

export function blocksIn(...languages: string[]): Block[] {
  return blocks.filter(({ language }) => languages.includes(language));
}
