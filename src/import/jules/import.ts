import { basename } from 'node:path';
import { DateTime } from 'luxon';
import { DEFAULTS, type Settings } from '../common/assumptions.js';
import { dayOf, type Imported } from '../common/imported.js';
import { DataSet } from './elements.js';
import { Params } from './params.js';
import { buildSystem } from './system.js';
import { readWatercourse } from './watercourse.js';

/** A watercourse in JulES's JSON. It has no series, and so gives no scenario. */
export function fromJules(source: string, options: Partial<Settings>): Imported {
  const { fill = DEFAULTS.fill, price = DEFAULTS.price, inflowShare = DEFAULTS.inflowShare } = options;
  const { minOutput = DEFAULTS.minOutput } = options;
  const date = options.date ?? DateTime.now().toISODate();
  const day = dayOf(date);
  const data = new DataSet(source);
  const watercourse = readWatercourse(data, new Params(data, day));
  const name = basename(source).replace(/^dataset_detd_(?=[^.])|(?<=.)\.json$/gi, '');
  const built = buildSystem(name, watercourse, { fill, price, inflowShare, minOutput, date });
  return { ...built, name, format: 'JulES', unused: data.unused };
}
