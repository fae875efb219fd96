import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'yaml';

export const scratch = () => mkdtempSync(join(process.env.HYDROTWIN_SCRATCH, 'case-'));

/** Writes the files into a new folder, objects as YAML, and returns the folder. */
export function writeFiles(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : stringify(content),
    );
  }
  return folder;
}

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
export const readImbalance = (folder) =>
  parse(readFileSync(join(folder, 'imbalance.csv')), { columns: true, cast: true });

/** The folder of the operators' files. Without it their tests are skipped, except in CI. */
export const DATA =
  process.env.HYDROTWIN_DATA && existsSync(process.env.HYDROTWIN_DATA)
    ? resolve(process.env.HYDROTWIN_DATA)
    : undefined;
if (process.env.CI && !DATA)
  throw new Error("CI needs HYDROTWIN_DATA to name the folder of the operators' files");
