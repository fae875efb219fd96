// npm run bench [-- PART ...] prints the tables of docs/internals/performance.md. Run nothing else beside it.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { ADDON_NODE } from './hydrotwin.js';
import { PARTS, USUAL_PARTS } from './parts.js';
import { printTable } from './table.js';
import { measureUnit } from './unit.js';

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(USUAL_PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`No part is called ${unknown}. Choose from: ${Object.keys(PARTS).join(', ')}`);

const addon = spawnSync(ADDON_NODE, ['-e', "require('highs-addon')"]).status === 0;
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
if (!addon) console.log('The addon does not load, so it is not measured; set HYDROTWIN_ADDON_NODE.');

for (const name of names) {
  // Taken afresh for each part, since a shared machine's speed drifts.
  const unit = await measureUnit();
  console.log(`\n## ${name} (L = ${unit.toFixed(2)} s)\n`);
  if (!(await printTable(PARTS[name]({ unit, addon })))) process.exitCode = 1;
}
