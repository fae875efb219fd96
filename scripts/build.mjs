// Compiles src/ into dist/ and makes the command executable.
import { execSync } from 'node:child_process';
import { chmodSync } from 'node:fs';

execSync('npx --no-install tsc', { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
