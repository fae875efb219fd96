import { isAlias, isCollection, isNode, isPair, Lexer, Parser } from 'yaml';
import { LIMITS } from '../support/limits.js';

/** Where the text first nests too deeply, found before a parser recurses into it. */
export function tooDeepAt(text: string): number | undefined {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    for (const _ of parser.next(lexeme));
    // The stack also holds the document and the value under way.
    if (parser.stack.length > LIMITS.yamlDepth + 2) return parser.offset;
  }
  return undefined;
}

export interface Excess {
  readonly offset: number;
  readonly message: string;
}

/** The first alias that is one too many, or that makes too much of the document. */
export function aliasExcess(root: unknown): Excess | undefined {
  /** Infinity while an anchor's value is still open. */
  const sizes = new Map<string, number>();
  let [aliases, values] = [0, 0];
  let excess: Excess | undefined;

  function walk(node: unknown): void {
    if (excess) return;
    if (isPair(node)) {
      walk(node.key);
      walk(node.value);
    } else if (isAlias(node)) {
      values += sizes.get(node.source) ?? 1;
      const offset = node.range?.[0] ?? 0;
      if (values === Infinity)
        excess = { offset, message: `the alias *${node.source} stands within its own anchor` };
      else if (++aliases > LIMITS.yamlAliases)
        excess = { offset, message: `more than ${LIMITS.yamlAliases} aliases, which is the limit` };
      else if (values > LIMITS.yamlValues)
        excess = {
          offset,
          message: `its aliases stand for more than ${LIMITS.yamlValues} values, which is the limit`,
        };
    } else if (isNode(node)) {
      const before = values++;
      if (node.anchor) sizes.set(node.anchor, Infinity);
      if (isCollection(node)) for (const item of node.items) walk(item);
      if (node.anchor) sizes.set(node.anchor, values - before);
    }
  }
  walk(root);
  return excess;
}
