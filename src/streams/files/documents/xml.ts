// XML as a tree. An attribute becomes a key, elements of one name become a list, and namespaces are dropped.
import { Parser } from 'htmlparser2';
import { InputError } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import { NotHere } from '../tables/table.js';
import { checkValues, tooDeep } from './tree.js';

export function isXml(text: string): boolean {
  return /^\s*<(\?xml|!doctype|!--|[a-z_][\w:.-]*(\s+[\w:.-]+\s*=|\s*>\s*<|\s*\/>))/i.test(
    text.slice(0, 1000),
  );
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Each element and attribute has at least one of these marks, so their count bounds the tree before it is built. */
function valuesAtMost(text: string): number {
  let count = 0;
  for (let i = 0; i < text.length; i++)
    if (text[i] === '=' || (text[i] === '<' && text[i + 1] !== '/')) count++;
  return count;
}

/** The name of the root, and what it holds. The text of an element that has attributes stands under the empty key. */
export function xmlTree(file: string, text: string): { root: string; tree: unknown } {
  checkValues(file, valuesAtMost(text));
  const open: { tag: string; node?: Record<string, unknown> }[] = [];
  let [root, content, hasChildren] = ['', '', false];
  let closed: { tree: unknown } | undefined;

  function put(key: string, value: unknown): void {
    const parent = open[open.length - 1];
    parent.node ??= {};
    const known = Object.hasOwn(parent.node, key) ? parent.node[key] : undefined;
    if (Array.isArray(known)) known.push(value);
    else if (key !== '__proto__') parent.node[key] = known === undefined ? value : [known, value];
  }

  const parser = new Parser(
    {
      onopentag(name, attributes) {
        const tag = localName(name);
        root ||= tag;
        content = '';
        if (/^html$/i.test(root))
          throw new NotHere(
            `${file}: a web page, and not the data; download it again, or save its table as CSV`,
          );
        if (open.push({ tag }) > LIMITS.nesting) throw tooDeep(file);
        for (const key in attributes) if (!/^(xmlns|xsi:)/.test(key)) put(localName(key), attributes[key]);
      },
      ontext(more) {
        content += more;
      },
      onclosetag(_, implied) {
        const { tag, node } = open.pop() as (typeof open)[number];
        const own = content.trim();
        content = '';
        if (node && own !== '') node[''] = own;
        hasChildren ||= open.length > 0;
        if (open.length > 0) put(tag, node ?? own);
        else if (!implied || (!hasChildren && text.trimEnd().endsWith('/>'))) closed = { tree: node ?? own };
      },
    },
    { xmlMode: true },
  );
  parser.end(text);
  if (!closed) throw new InputError(`${file}: the XML ends before its last tag; download it again`);
  return { root, ...closed };
}
