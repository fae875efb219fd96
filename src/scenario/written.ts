// A scenario as it was written, before it is checked, for the commands that change one.

import { dirname, resolve } from 'node:path';
import { SourceDocument } from './document.js';

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Under these stand a file's or a message's own names. */
const FOREIGN_KEYS = ['where', 'match'];

/** With each `file` in it as an absolute path. */
export function withFilesFrom(folder: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => withFilesFrom(folder, item));
  if (!isMapping(value)) return value;
  const absolute = (path: unknown): unknown => (typeof path === 'string' ? resolve(folder, path) : path);
  const entries = Object.entries(value).map(([key, item]) => {
    if (key === 'file' && !isMapping(item))
      return [key, Array.isArray(item) ? item.map(absolute) : absolute(item)];
    return [key, FOREIGN_KEYS.includes(key) ? item : withFilesFrom(folder, item)];
  });
  return Object.fromEntries(entries);
}

/** The scenario of that file with its system taken in, if that has a file of its own. */
export function withSystemInline(file: string, value: unknown): unknown {
  if (!isMapping(value) || typeof value.system !== 'string') return value;
  const own = resolve(dirname(file), value.system);
  return { ...value, system: withFilesFrom(dirname(own), new SourceDocument(own).value) };
}
