import { writeFileSync } from 'node:fs';
import { KEYS_PAGE, keysPage } from './keys-page.js';

writeFileSync(KEYS_PAGE, keysPage());
