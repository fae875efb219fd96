import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { kept } from '../../bench/kept.js';

test('a long benchmark measures again only what it had not finished', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'hydrotwin-kept-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const cutOff = () => Promise.reject(new Error('cut off'));
  expect(await kept('winter', async () => ({ cost: 1 }), folder)).toEqual({ cost: 1 });
  await expect(kept('spring', cutOff, folder)).rejects.toThrow('cut off');
  expect(await kept('winter', cutOff, folder)).toEqual({ cost: 1 });
  expect(await kept('spring', async () => ({ cost: 2 }), folder)).toEqual({ cost: 2 });
});
