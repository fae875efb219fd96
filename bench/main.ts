// npm run bench [-- PART ...] prints the tables of docs/internals/performance.md. Run nothing else beside it.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { ADDON_NODE, median } from './measure.js';
import { measureUnit, PARTS } from './parts.js';

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`No part is called ${unknown}. Choose from: ${Object.keys(PARTS).join(', ')}`);

const addonLoads = spawnSync(ADDON_NODE, ['-e', "require('highs-addon')"]).status === 0;
const backends = addonLoads ? ['wasm', 'addon'] : ['wasm'];
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
if (!addonLoads) console.log('The addon does not load, so it is not measured; set HYDROTWIN_ADDON_NODE.');

for (const name of names) {
  // Taken afresh for each part, since a shared machine's speed drifts.
  const unit = median([...(await measureUnit()), ...(await measureUnit())]);
  console.log(`\n## ${name} (L = ${unit.toFixed(2)} s)\n`);
  let head = true;
  for await (const row of PARTS[name]({ unit, backends })) {
    console.log(`| ${row.join(' | ')} |`);
    if (head) console.log(`|${'---|'.repeat(row.length)}`);
    head = false;
  }
}
