// JSON and JSON Lines, as a tree.
import { InputError, messageOf } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import { checkValues, tooDeep } from './tree.js';

export function isJson(text: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*([{[\]]|$))/.test(text.slice(0, 1000));
}

/** Python writes NaN where it has no value. */
function withNulls(text: string): string {
  if (!text.includes('NaN')) return text;
  return text.replace(/(?<=[:,[]\s{0,40})NaN(?=\s*[,\]}])/g, 'null');
}

/** Refuses a text by its depth and its count of values, before any of it is held as objects. */
function checkSize(file: string, text: string): void {
  let [depth, values, isQuoted] = [0, 0, false];
  for (let i = 0; i < text.length; i++) {
    const mark = text[i];
    if (isQuoted) {
      if (mark === '\\') i++;
      else isQuoted = mark !== '"' && mark !== '\n';
    } else if (mark === '"') {
      isQuoted = true;
    } else if (mark === ',') {
      values++;
    } else if (mark === '{' || mark === '[') {
      values++;
      if (++depth > LIMITS.nesting + 1) throw tooDeep(file);
    } else if (mark === '}' || mark === ']') {
      depth--;
    }
  }
  checkValues(file, values);
}

export function jsonTree(file: string, text: string): unknown {
  checkSize(file, text);
  const parse = (own: string, where: string): unknown => {
    try {
      return JSON.parse(withNulls(own));
    } catch (cause) {
      throw new InputError(
        `${where}: not valid JSON (${messageOf(cause).slice(0, 200).replace(/\s+/g, ' ')}); download it again, or mend it`,
        { cause },
      );
    }
  };
  if (!/^\s*[{[].*[}\]][ \t]*\n\s*[{[]/.test(text.slice(0, 2 ** 20))) return parse(text, file);
  return text.split('\n').flatMap((line, i) => (line.trim() === '' ? [] : [parse(line, `${file}:${i + 1}`)]));
}
