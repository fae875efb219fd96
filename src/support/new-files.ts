import { lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, messageOf } from './errors.js';

/** Writes each text to its path. Unless `replace` is set, it writes none if any exists, and names the `cure`. */
export function writeNewFiles(
  files: ReadonlyMap<string, string>,
  { replace = false, cure }: { replace?: boolean; cure: string },
): void {
  try {
    const taken = [...files.keys()].filter((path) => lstatSync(path, { throwIfNoEntry: false }));
    if (taken.length > 0 && !replace) {
      const exist = taken.length > 1 ? 'exist' : 'exists';
      throw new InputError(`${taken.join(', ')} already ${exist}, so nothing was written; ${cure}`);
    }
    for (const [path, text] of files) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text, { flag: replace ? 'w' : 'wx' });
    }
  } catch (cause) {
    throw cause instanceof InputError
      ? cause
      : new InputError(`cannot write: ${messageOf(cause)}`, { cause });
  }
}
