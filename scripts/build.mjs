// Compiles src/ into dist/ and makes the command executable.
import { execSync } from 'node:child_process';
import { chmodSync, cpSync } from 'node:fs';

execSync('npx --no-install tsc', { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);

// The report's script is typed in JSDoc and goes into the page as written, so a run from source needs no build.
cpSync('src/report/page/browser', 'dist/report/page/browser', {
  recursive: true,
  filter: (path) => !path.endsWith('tsconfig.json'),
});
