// HTML in which every interpolated string is text.

export class Markup {
  constructor(readonly source: string) {}
}

type Content = string | number | Markup | readonly Content[];

export function markup(parts: TemplateStringsArray, ...holes: Content[]): Markup {
  return new Markup(String.raw({ raw: parts }, ...holes.map(render)));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(render).join("");
  return String(content).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}
