// Markup in which every string is text, unless it was written in an `html` template.

export class Html {
  constructor(readonly markup: string) {}
}

/** `false` and `undefined` give nothing, so that a part can be optional. */
export type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(markupOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Escapes what is put into it. An attribute's value must stand in quotes. */
export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Html {
  return new Html(parts.map((part, i) => part + markupOf(contents[i])).join(''));
}

/** Data for the page's script. Without a `<`, no name can end the element or open a comment. */
export function jsonScript(data: unknown): Html {
  return new Html(
    `<script type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`,
  );
}

/** A list in a sentence. */
export function inWords(parts: readonly Content[]): Content {
  return parts.map((part, i) => [i > 0 && (i === parts.length - 1 ? ' and ' : ', '), part]);
}
