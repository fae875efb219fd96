import { lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, messageOf } from './errors.js';

/** Throws an error that names the `cure` if any of these exists. */
export function refuseExisting(paths: readonly string[], cure: string): void {
  const taken = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false }));
  const exist = taken.length > 1 ? 'exist' : 'exists';
  if (taken.length > 0)
    throw new InputError(`${taken.join(', ')} already ${exist}, so nothing was written; ${cure}`);
}

/** Writes each text to its path. Unless `replace` is set, it writes none if any exists, and names the `cure`. */
export function writeNewFiles(
  files: ReadonlyMap<string, string>,
  { replace = false, cure }: { replace?: boolean; cure: string },
): void {
  try {
    if (!replace) refuseExisting([...files.keys()], cure);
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
