// Results that take minutes are kept on disk, so that a long part which is cut off goes on where it stopped.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** It changes with the build, so that no figure of other code is taken for one of this. */
function buildHash(): string {
  const hash = createHash('sha256');
  for (const file of globSync('dist/**/*.js', { cwd: ROOT }).sort())
    hash.update(readFileSync(join(ROOT, file)));
  return hash.digest('hex').slice(0, 12);
}

/** What `measure` gave for this build under this name, or else what it gives now. */
export async function kept<Result>(
  name: string,
  measure: () => Promise<Result>,
  folder = join(ROOT, 'out/bench', buildHash()),
): Promise<Result> {
  const file = join(folder, `${name}.json`);
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  const result = await measure();
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${file}.part`, JSON.stringify(result));
  renameSync(`${file}.part`, file);
  return result;
}
