/** @module-tag slow */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cuts, loadWorkbook, REFUSED, scenario, series, shop } from '../../bench/large-inputs.js';
import { cli } from '../support/cli.js';
import { writeFiles } from '../support/files.js';

/** Runs the command on a heap so small that memory out of proportion ends it. */
async function run({ files, args }) {
  const folder = writeFiles(files);
  const paths = args.map((arg) => (arg in files || arg === 'out' ? join(folder, arg) : arg));
  return { folder, ...(await cli(paths, { NODE_OPTIONS: '--max-old-space-size=400' })) };
}

test.each(Object.keys(REFUSED))('%s is refused, with the limit', async (label) => {
  const { status, stderr } = await run(REFUSED[label]());
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^Error: \S+.* limit/)]);
});

test('a list of a million faults names the first 50, with their lines', async () => {
  const { status, stderr } = await run(scenario(`cuts:\n${'- 1\n'.repeat(1e6)}`));
  const lines = stderr.trim().split('\n');
  expect([status, lines.length]).toEqual([2, 51]);
  expect(lines[49]).toMatch(/system.yaml:52: cuts\[49\]: must be of type object, but is 1$/);
  expect(lines[50]).toBe('These are the first 50 faults; there are more.');
});

test('a fault deep in a large file has its line', async () => {
  const { files, args } = cuts(120);
  const text = files['cuts.yaml'].replace(/r11: [\d.]+\n$/, 'r11: much\n');
  const { stderr } = await run({ files: { ...files, 'cuts.yaml': text }, args });
  expect(stderr).toContain(`cuts.yaml:${text.split('\n').length - 1}: [119].cuts[49].waterValuePerMm3.r11: `);
});

test('a year of cuts is read', async () => {
  expect((await run(cuts(365))).stdout).toContain('cuts: new at 365 times');
});

test('a workbook of a year is read to its last row', async () => {
  const { stdout } = await run(series(loadWorkbook(105_120)));
  expect(stdout).toContain('2024-01-01T00:00+00:00 to 2024-12-31T00:00+00:00');
});

test('a SHOP series of ten hourly years is imported', async () => {
  const { status, folder } = await run(shop(1, 87_600));
  const rows = readFileSync(join(folder, 'out', 'series.csv'), 'utf8')
    .trim()
    .split('\n');
  // The case lasts for one of those years.
  expect([status, rows.length]).toEqual([0, 1 + 8760]);
});
