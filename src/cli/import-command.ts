import type { Command } from 'commander';
import { DEFAULTS } from '../import/assumptions.js';
import type { ImportOptions, ImportSummary } from '../import/import.js';
import { assumedLines, notUsedLines } from '../import/listing.js';
import { addCommonFlags, numberFlag } from './flags.js';
import { withExamples } from './help.js';
import { printSummary } from './print-summary.js';

function importText(summary: ImportSummary): string {
  const { file, name, areas, modules, plants, reservoirs, capacityMw, storageMm3, assumptions } = summary;
  return [
    ...[...new Set(assumptions.map(({ module }) => module))].flatMap((id) => assumedLines(assumptions, id)),
    ...notUsedLines(summary.unused),
    '',
    `${name}: ${modules} modules in ${areas.join(' and ')}; ${plants} plants of ${Math.round(capacityMw)} MW, and ${reservoirs} reservoirs of ${Math.round(storageMm3)} Mm³`,
    `Wrote ${file}, with ${assumptions.length} assumptions. Name it under "system" in a scenario.`,
  ].join('\n');
}

export function addImportCommand(program: Command): void {
  const upTo = (most: number): ((text: string) => number) =>
    numberFlag(`a number from 0 to ${most}`, (value) => value >= 0 && value <= most);
  const command = program
    .command('import')
    .description("turn a watercourse from NVE's JulES into a system file, and list what had to be assumed")
    .argument('<file>', 'a JulES data set in JSON')
    .option('--out <path>', 'the folder for system.yaml, or a file that ends in .yaml', 'out')
    .option('--force', 'replace the file if it exists')
    .option('--fill <fraction>', 'how full each reservoir starts', upTo(1), DEFAULTS.fill)
    .option('--price <number>', 'the price per MWh at which water is valued', upTo(1e6), DEFAULTS.price)
    .option(
      '--inflow-share <factor>',
      "inflow as a multiple of the file's level",
      upTo(100),
      DEFAULTS.inflowShare,
    )
    .option(
      '--min-output <fraction>',
      "each plant's minimum, as a share of its maximum",
      upTo(1),
      DEFAULTS.minOutput,
    )
    .option('--date <day>', 'the day whose seasonal limits apply (default: today)');
  withExamples(
    addCommonFlags(command, 'json'),
    'import dataset_detd_NIDELVA_H.json',
    'import dataset_detd_NIDELVA_H.json --date 2019-01-15 --inflow-share 0.35 --out nidelva.yaml',
  ).action(async (file: string, flags: ImportOptions & { json?: boolean }) => {
    const { importWatercourse } = await import('../import/import.js');
    printSummary(importWatercourse(file, flags), importText, flags.json);
  });
}
