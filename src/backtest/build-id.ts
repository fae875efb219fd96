import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { DAY_MAIN } from './day-process.js';

const OWN_IMPORT = /(?:from |import\()'(\.\.?\/[^']+)\.js'/g;

/**
 * Names the program that replays a day, by a digest of its code and of HiGHS. A version number stays the same through
 * many changes. Following the imports leaves out what cannot change a day's result, and what an old build left behind.
 */
export function buildId(): string {
  const extension = extname(DAY_MAIN);
  const require = createRequire(import.meta.url);
  const hash = createHash('sha256').update(require('../../package.json').version);
  const files = new Set([DAY_MAIN, join(dirname(DAY_MAIN), `../scheduler/worker${extension}`)]);
  for (const file of files) {
    const code = readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
    hash.update(code);
    for (const [, path] of code.matchAll(OWN_IMPORT)) files.add(join(dirname(file), path + extension));
  }
  return hash
    .update(readFileSync(require.resolve('highs/runtime')))
    .digest('hex')
    .slice(0, 12);
}

/** Two jobs with one key have one result. */
export function jobKey(build: string, text: string): string {
  return createHash('sha256').update(build).update(text).digest('hex').slice(0, 20);
}
