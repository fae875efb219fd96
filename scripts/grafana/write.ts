import { writeFileSync } from 'node:fs';
import { grafanaFiles } from './files.js';

for (const [path, text] of Object.entries(grafanaFiles())) writeFileSync(path, text);
