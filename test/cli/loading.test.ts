// What the command loads, which is what its start takes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { cli } from '../support/cli.js';
import { writeFiles } from '../support/files.js';
import { ALONE, unit, writeScenario } from '../support/scenarios.js';

const HOOKS = `import { appendFileSync } from 'node:fs';
export function load(url, context, next) {
  appendFileSync(new URL('loaded.txt', import.meta.url), url + '\\n');
  return next(url, context);
}`;

/** The packages, and the program's own files, that the command imports. */
async function loadedBy(args) {
  const folder = writeFiles({
    'hooks.mjs': HOOKS,
    'register.mjs': "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
  });
  const { status, stderr } = await cli(args, {
    NODE_OPTIONS: `--import=${pathToFileURL(join(folder, 'register.mjs'))}`,
  });
  expect(status, stderr).toBe(0);
  const urls = readFileSync(join(folder, 'loaded.txt'), 'utf8').split('\n');
  const names = (pattern) => [...new Set(urls.flatMap((url) => pattern.exec(url)?.[1] ?? []))];
  return {
    packages: names(/.*\/node_modules\/((@[^/]+\/)?[^/]+)/),
    own: names(/^(?!.*\/node_modules\/).*\/dist\/(.*)/),
  };
}

test.each(['--help', '--version', 'help replay', 'import --help'])('%s loads no command', async (words) => {
  const { packages, own } = await loadedBy(words.split(' '));
  expect(packages).toEqual(['commander']);
  expect(own.filter((file) => !/^(cli|support)\//.test(file)).sort()).toEqual([
    'import/common/assumptions.js',
    'import/listing.js',
    'scenario/lateness.js',
  ]);
});

test.each(['solve', 'replay'])('%s loads no client of a service that it does not use', async (command) => {
  const file = writeScenario({
    system: { thermal: [unit('t')] },
    load: { a: () => 50 },
    hours: 1,
    schedules: ALONE,
  });
  const { packages, own } = await loadedBy([command, file]);
  expect(own).toContain(`commands/${command}.js`);
  expect(packages.filter((name) => /influx|nats|prom-client/.test(name))).toEqual([]);
});
