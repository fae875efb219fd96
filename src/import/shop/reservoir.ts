// A reservoir's size, levels and limits, as keys of a module.

import { interpolate } from '../../scenario/head.js';
import { clamp } from '../../support/numbers.js';
import type { PlantEntry } from '../common/imported.js';
import { tidy } from '../common/units.js';
import type { Context } from './context.js';
import { type Item, orElse } from './item.js';
import { rampOf } from './plant.js';

export interface Lake
  extends Pick<PlantEntry, 'minMm3' | 'ceilingMm3' | Extract<keyof PlantEntry, `${string}PerHour`>> {
  readonly maxMm3: number;
  readonly initialMm3: number;
  readonly levels: { mm3: number[]; m: number[] };
}

export function lakeOf({ series, shop, assumeFor }: Context, reservoir: Item): Lake {
  const { name } = reservoir;
  const assume = assumeFor(name);
  const maxMm3 = reservoir.number('max_vol');
  if (maxMm3 === undefined) throw reservoir.error('max_vol', 'is missing; add it');
  const [lrl, hrl] = [reservoir.number('lrl'), reservoir.number('hrl')];
  const [curve] = reservoir.curves('vol_head');
  if (!curve && (lrl === undefined || hrl === undefined))
    throw reservoir.error('vol_head', 'is missing; add it, or lrl and hrl');
  if (!curve) assume('levels', `${lrl} to ${hrl} m`, 'a straight line from lrl to hrl, for want of vol_head');
  const { x, y } = curve ?? { x: [0, maxMm3], y: [lrl as number, hrl as number] };
  const volumeAt = (m: number): number => (Number.isNaN(m) ? m : interpolate(y, x, m));

  // Cases that give the level have 0 for the volume.
  const [startMm3, startM] = [reservoir.number('start_vol'), reservoir.number('start_head')];
  const prefersLevel = shop.setting('prefer_start_vol') === 0 && startM !== undefined;
  const given = (!prefersLevel && startMm3) || (startM === undefined ? startMm3 : volumeAt(startM));
  let initialMm3 = given ?? assume('initialMm3', 0, 'it has neither start_vol nor start_head');
  if (initialMm3 > maxMm3)
    initialMm3 = assume('initialMm3', maxMm3, `full, where the case has ${tidy(initialMm3)} Mm³`);

  function limit(side: 'min' | 'max', free: number): PlantEntry['minMm3'] {
    const hard =
      reservoir.series(`${side}_vol_constr`) ?? reservoir.series(`${side}_head_constr`)?.map(volumeAt);
    const all = [hard, reservoir.series(`tactical_limit_${side}`)].flatMap((own) =>
      own ? [orElse(own, free)] : [],
    );
    const pick = side === 'min' ? Math.max : Math.min;
    const values = shop.times.map((_, i) =>
      clamp(pick(free, ...all.map((own) => own[i])), 0, maxMm3 as number),
    );
    if (values.every((mm3) => mm3 === free)) return undefined;
    const value = series.varying(`${side === 'min' ? 'least' : 'most'} volume ${name}`, values);
    assume(
      side === 'min' ? 'minMm3' : 'ceilingMm3',
      typeof value === 'number' ? value : 'a series',
      'soft, at the default penalty',
    );
    return value;
  }
  const points = [...x.keys()].filter((i) => x[i] !== x[i - 1]);
  return {
    maxMm3,
    initialMm3: tidy(initialMm3),
    minMm3: limit('min', 0),
    ceilingMm3: limit('max', maxMm3),
    levelRampUpMPerHour: rampOf(reservoir, 'level_ramping_up'),
    levelRampDownMPerHour: rampOf(reservoir, 'level_ramping_down'),
    volumeRampUpMm3PerHour: rampOf(reservoir, 'volume_ramping_up'),
    volumeRampDownMm3PerHour: rampOf(reservoir, 'volume_ramping_down'),
    levels: { mm3: points.map((i) => x[i]), m: points.map((i) => y[i]) },
  };
}
