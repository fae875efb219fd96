import type { Command } from 'commander';
import { DEFAULTS } from '../import/common/assumptions.js';
import type { ImportOptions, ImportSummary } from '../import/import.js';
import { assumedLines, notUsedLines } from '../import/listing.js';
import { addCommonFlags, numberFlag } from './flags.js';
import { withExamples } from './help.js';
import { printSummary } from './print-summary.js';

/** For each reason. The system's file lists them all. */
const NAMES_SHOWN = 24;

function contents(summary: ImportSummary): string {
  const {
    areas,
    modules,
    plants,
    reservoirs,
    capacityMw,
    storageMm3,
    thermal,
    renewables,
    batteries,
    reserves,
  } = summary;
  return modules > 0
    ? `${modules} modules in ${areas.join(' and ')}; ${plants} plants of ${Math.round(capacityMw)} MW, and ${reservoirs} reservoirs of ${Math.round(storageMm3)} Mm³`
    : `${areas.length} areas, ${summary.lines > 0 ? `${summary.lines} lines, ` : ''}${thermal} thermal units, ${renewables} farms, ${batteries} stores and ${reserves} reserve products`;
}

function importText(summary: ImportSummary): string {
  const { file, scenario, name, assumptions } = summary;
  return [
    ...[...new Set(assumptions.map(({ module }) => module))].flatMap((id) => assumedLines(assumptions, id)),
    ...notUsedLines(summary.unused, NAMES_SHOWN),
    '',
    `${name}: ${contents(summary)}`,
    `Wrote ${file}, with ${assumptions.length} assumptions. ${scenario ? `Run it with: hydrotwin ${summary.format === 'PyPSA' ? 'solve' : 'replay'} ${scenario}` : 'Name it under "system" in a scenario.'}`,
  ].join('\n');
}

export function addImportCommand(program: Command): void {
  const upTo = (most: number): ((text: string) => number) =>
    numberFlag(`a number from 0 to ${most}`, (value) => value >= 0 && value <= most);
  const command = program
    .command('import')
    .description(
      "turn a network of PyPSA, or a data set of NVE's JulES, SINTEF's SHOP or RTS-GMLC, into a system, and list what had to be assumed",
    )
    .argument(
      '<source>',
      "PyPSA's netCDF file or CSV folder, JulES's JSON, SHOP's YAML as a file or a folder, or the folder RTS_Data",
    )
    .option('--out <path>', 'the folder to write to; for JulES also a file that ends in .yaml', 'out')
    .option('--force', 'replace the files if they exist')
    .option(
      '--date <day>',
      'PyPSA and RTS-GMLC: the first day to run. JulES: the first day of the year whose seasons are kept (default: today)',
    )
    .option(
      '--days <count>',
      'how many days to run (default: all of a SHOP case, and otherwise 1 from --date)',
      numberFlag('a whole number above 0', (value) => Number.isInteger(value) && value > 0),
    )
    .option('--smooth', "PyPSA: smooth the load, with each snapshot's mean kept")
    .option('--day-ahead', 'RTS-GMLC: take the day-ahead series as what happens')
    .option('--network', 'RTS-GMLC: make each bus an area, and each branch a line')
    .option('--fill <fraction>', `JulES: how full each reservoir starts (default: ${DEFAULTS.fill})`, upTo(1))
    .option(
      '--price <number>',
      `JulES: the price per MWh at which water is valued (default: ${DEFAULTS.price})`,
      upTo(1e6),
    )
    .option(
      '--inflow-share <factor>',
      `JulES: inflow as a multiple of the file's level (default: ${DEFAULTS.inflowShare})`,
      upTo(100),
    )
    .option(
      '--min-output <fraction>',
      `JulES: each plant's minimum, as a share of its maximum (default: ${DEFAULTS.minOutput})`,
      upTo(1),
    )
    .option('--timezone <zone>', "SHOP: the zone of the case's times (default: UTC)")
    .option(
      '--water-rate <number>',
      "SHOP: how many of the water values' money make one of the market's",
      numberFlag('a number above 0', (value) => value > 0),
    );
  withExamples(
    addCommonFlags(command, 'json'),
    'import network.nc --smooth --out grid',
    'import case.yaml --out river',
    'import RTS_Data --date 2020-07-15 --out rts',
    'import dataset_detd_NIDELVA_H.json --date 2019-01-15 --inflow-share 0.35 --out nidelva.yaml',
  ).action(async (file: string, flags: ImportOptions & { json?: boolean }) => {
    const { importWatercourse } = await import('../import/import.js');
    printSummary(importWatercourse(file, flags), importText, flags.json);
  });
}
