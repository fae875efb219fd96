import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/files.js';

const MAP = 'layout.biome.jsonc';

/** The rules that the project's linter finds broken in a tree of these files. */
function brokenRules(files) {
  const folder = scratch();
  for (const config of ['biome.json', MAP, '.gitignore']) cpSync(config, join(folder, config));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, 'src', path)), { recursive: true });
    writeFileSync(join(folder, 'src', path), text);
  }
  const { stderr } = spawnSync(resolve('node_modules/.bin/biome'), ['lint', 'src'], {
    cwd: folder,
    encoding: 'utf8',
  });
  return [...new Set(stderr.match(/(?<=lint\/\w+\/)\w+/g))];
}

const uses = (path) => `import type { Thing as Other } from '${path}';\nexport type Thing = Other[];\n`;
const importing = (from, to) => ({
  [`${from}/a.ts`]: uses(posix.join(posix.relative(from, to), 'b.js').replace(/^(?!\.)/, './')),
  [`${to}/b.ts`]: 'export type Thing = number;\n',
});

test.each([
  ['twin', 'plan', []],
  ['scheduler/model', 'scheduler/problem', []],
  ['plan', 'twin', ['noRestrictedImports']],
  ['simulator', 'scheduler', ['noRestrictedImports']],
  ['scheduler/model', 'scheduler', ['noRestrictedImports']],
  ['streams', 'streams/nats', ['noRestrictedImports']],
  ['unmapped', 'support', ['noRestrictedImports']],
])('a type import in %s from %s breaks %j', (from, to, rules) => {
  expect(brokenRules(importing(from, to))).toEqual(rules);
});

test('an import at run time counts too', () => {
  const files = { 'plan/a.ts': "export const late = () => import('../twin/b.js');\n" };
  expect(brokenRules(files)).toEqual(['noRestrictedImports']);
});

test('a circle of type imports inside one folder is refused', () => {
  expect(brokenRules({ 'plan/a.ts': uses('./b.js'), 'plan/b.ts': uses('./a.js') })).toEqual([
    'noImportCycles',
  ]);
});

test('the map lets each folder import only folders that stand before it, so no two import each other', () => {
  const [, ...entries] = JSON.parse(readFileSync(MAP, 'utf8').replace(/^\s*\/\/.*/gm, '')).overrides;
  const folders = entries.map(({ includes }) => dirname(includes[0]));
  for (const [i, { linter }] of entries.entries()) {
    const [{ group }] = linter.rules.style.noRestrictedImports.options.patterns;
    expect(group.slice(0, 2)).toEqual(['./*/**', '../**']);
    const allowed = group.slice(2).flatMap((glob) => {
      const [up, names = ''] = dirname(glob.slice(1)).split(/[{}]/);
      return names.split(',').map((name) => posix.join(folders[i], up, name));
    });
    expect(folders.slice(0, i)).toEqual(expect.arrayContaining(allowed));
  }
});
