// RTS-GMLC's buses and branches, as three areas with cables or as a network of lines.
import { total } from '../../support/numbers.js';
import type { Assume, Unused } from '../common/assumptions.js';
import type { SystemEntry } from '../common/imported.js';
import { tidy } from '../common/units.js';
import { type Row, readTable } from './source.js';

type Ties = Pick<SystemEntry, 'cables' | 'lines'>;

/** Says which area of the system each bus is in. */
export class Buses {
  readonly regions: readonly string[];
  private readonly rows: readonly Row[];

  /** With `isNetwork`, each bus is an area. Without, each region is. */
  constructor(
    private readonly folder: string,
    readonly isNetwork: boolean,
  ) {
    this.rows = readTable(folder, 'bus');
    this.regions = [...new Set(this.rows.map((bus) => bus.text('Area')))];
  }

  /** Of the bus in that column. */
  areaOf(row: Row, column: string): string {
    const bus = this.rows.find((own) => own.text('Bus ID') === row.text(column));
    if (!bus) throw row.fault(column, `is ${row.text(column)}, which bus.csv does not list`);
    return this.isNetwork ? `bus${bus.text('Bus ID')}` : `area${bus.text('Area')}`;
  }

  areasIn(region: string): string[] {
    return [...new Set(this.busesIn(region).map((bus) => this.areaOf(bus, 'Bus ID')))];
  }

  peakMw(region: string): number {
    return total(this.busesIn(region).map((bus) => bus.number('MW Load')));
  }

  /** The region's areas that have load, each with its share unless it has all. */
  loadShares(region: string): [area: string, share?: number][] {
    if (!this.isNetwork) return [[`area${region}`]];
    return this.busesIn(region)
      .filter((bus) => bus.number('MW Load') !== 0)
      .map((bus) => [this.areaOf(bus, 'Bus ID'), tidy(bus.number('MW Load') / this.peakMw(region))]);
  }

  ties(assume: Assume, unused: Unused[]): Ties {
    return this.isNetwork ? this.branches(assume, unused) : this.corridors(assume, unused);
  }

  private busesIn(region: string): Row[] {
    return this.rows.filter((bus) => bus.text('Area') === region);
  }

  private branches(assume: Assume, unused: Unused[]): Ties {
    const tie = (row: Row, rating: string): { id: string; from: string; to: string; maxMw: number } => ({
      id: row.text('UID'),
      from: this.areaOf(row, 'From Bus'),
      to: this.areaOf(row, 'To Bus'),
      maxMw: row.number(rating),
    });
    assume('load of a bus', "a fixed share of its region's", 'by its MW Load in bus.csv');
    assume(
      'lines',
      'X and Cont Rating',
      'a transformer is a line too, and the DC branch is a cable with no loss',
    );
    unused.push({
      element: 'R, B, Tr Ratio, the emergency ratings and the outage rates',
      type: 'branch',
      reason: 'lines have no loss, voltage or tap, and none fails',
      matters: false,
    });
    return {
      cables: readTable(this.folder, 'dc_branch').map((row) => tie(row, 'MW Load')),
      lines: readTable(this.folder, 'branch').map((row) => ({
        ...tie(row, 'Cont Rating'),
        reactance: row.number('X'),
      })),
    };
  }

  /** The branches between two regions become one cable. */
  private corridors(assume: Assume, unused: Unused[]): Ties {
    const cables = new Map<string, { id: string; from: string; to: string; maxMw: number }>();
    for (const [table, rating] of [
      ['branch', 'Cont Rating'],
      ['dc_branch', 'MW Load'],
    ]) {
      for (const row of readTable(this.folder, table)) {
        const [from, to] = [this.areaOf(row, 'From Bus'), this.areaOf(row, 'To Bus')].sort();
        const id = `${from}_${to}`;
        if (from !== to)
          cables.set(id, { id, from, to, maxMw: (cables.get(id)?.maxMw ?? 0) + row.number(rating) });
      }
    }
    assume(
      'cables',
      cables.size,
      'one for each pair of areas, with the sum of the ratings of its AC and DC lines, and no loss',
    );
    unused.push({
      element: 'the lines within an area',
      type: 'branch',
      reason: 'an area is one node, and flows between areas are chosen freely; --network keeps them',
      matters: true,
    });
    return { cables: [...cables.values()] };
  }
}
