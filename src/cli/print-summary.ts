/** The summary on standard output, and its warnings on standard error. */
export function printSummary<Summary extends object>(
  summary: Summary & { readonly warnings?: readonly string[] },
  text: (summary: Summary) => string,
  json = false,
): void {
  process.stdout.write(`${json ? JSON.stringify(summary, null, 2) : text(summary)}\n`);
  for (const warning of summary.warnings ?? []) process.stderr.write(`Warning: ${warning}\n`);
}
