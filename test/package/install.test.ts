/** @module-tag slow */
// Installs a copy of the checkout as a user would, in a folder that sees nothing of it.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratch, writeFiles } from '../support/files.js';

// Git's variables, which a hook sets, would turn these commands on the checkout.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
const run = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout;

/** What a fresh clone would hold, with the changes that are not yet committed. */
function copyOfCheckout() {
  const copy = scratch();
  const ignored = [
    '.git',
    ...readFileSync('.gitignore', 'utf8')
      .split(/\/?\r?\n/)
      .filter(Boolean),
  ];
  cpSync('.', copy, { recursive: true, filter: (path) => !ignored.includes(relative('.', path)) });
  return copy;
}

async function tarball() {
  const copy = copyOfCheckout();
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  mkdirSync(join(copy, 'scenarios/downloads'));
  writeFileSync(join(copy, 'scenarios/downloads/load.csv'), "an operator's file");
  return join(copy, (await run(copy, 'npm', 'pack', '--silent')).trim());
}

async function gitUrl() {
  const copy = copyOfCheckout();
  const settings = [
    'user.name=test',
    'user.email=test@example.com',
    'commit.gpgSign=false',
    'core.hooksPath=',
  ];
  const git = (...args) => run(copy, 'git', ...settings.flatMap((setting) => ['-c', setting]), ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '-m', 'Copy the checkout');
  return `git+${pathToFileURL(copy)}`;
}

describe.each([
  ['npm pack', tarball, '06:30', 6],
  ['a git URL', gitUrl, '09:00', 36],
])('installed from %s', (_, source, end, steps) => {
  let home = '';
  const inPackage = (path) => join(home, 'node_modules/hydrotwin', path);
  const hydrotwin = async (...args) =>
    JSON.parse(await run(home, join(home, 'node_modules/.bin/hydrotwin'), ...args, '--json'));
  let summary = {};

  beforeAll(async () => {
    home = writeFiles({ 'package.json': '{ "private": true, "type": "module" }' });
    await run(home, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await source());
    await hydrotwin('init');
    // One whole morning is enough.
    const file = join(home, 'scenario.yaml');
    writeFileSync(file, readFileSync(file, 'utf8').replace('T09:00', `T${end}`));
    summary = await hydrotwin('replay', 'scenario.yaml');
  });

  test('it replays what init wrote', () => {
    expect(summary).toMatchObject({ steps, fallbacks: 0, violations: 0, warnings: [] });
  });

  test('it writes the report', () => {
    expect(readdirSync(join(home, 'out'))).toContain('report.html');
  });

  test('it holds the licence, the credits and the scenarios, and nothing that was downloaded', () => {
    expect(readFileSync(inPackage('LICENSE'), 'utf8')).toMatch(/^MIT License.*The Hydrotwin authors/s);
    expect(readFileSync(inPackage('NOTICE'), 'utf8')).toMatch(/Naversen.*Norwegian Water Resources/s);
    expect(readdirSync(inPackage('scenarios'))).toContain('synthetic-day.yaml');
    expect(readdirSync(inPackage('scenarios'))).not.toContain('downloads');
  });

  if (source !== tarball) return;

  test("the example compiles against its types, and gives the command's numbers", async () => {
    cpSync(inPackage('examples/twin.ts'), join(home, 'twin.ts'));
    writeFileSync(
      join(home, 'misuse.ts'),
      `import type { TwinInput, TwinResult } from 'hydrotwin';
      // @ts-expect-error
      export const input: TwinInput = { series: 'lode.town', time: 0, value: 1 };
      // @ts-expect-error
      export const text = (result: TwinResult): string => result.totals.imbalanceMwh.continuous.town;`,
    );
    const types = ['--typeRoots', resolve('node_modules/@types'), '--types', 'node'];
    const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', ...types];
    await run(home, resolve('node_modules/.bin/tsc'), ...flags, 'twin.ts', 'misuse.ts');
    const lines = (await run(home, process.execPath, 'twin.js')).trim().split('\n');
    expect(lines[0]).toMatch(/^One plan, knowing the load, costs \d+\.$/);
    expect(JSON.parse(lines.at(-1))).toEqual(summary.imbalanceMwh);
  });
});
