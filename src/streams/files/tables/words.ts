// Names as they are compared.

/** With a space wherever capitals or underscores part its words, as in `GMTIntervalEnd`. */
export function inWords(header: string): string {
  return header.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|_/gu, ' ');
}

/** Without the differences of case and spacing. */
export function folded(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/^#/, '')
    .replace(/[\s_]+/g, ' ')
    .replace(/\p{Cf}/gu, '')
    .trim()
    .toLowerCase();
}
