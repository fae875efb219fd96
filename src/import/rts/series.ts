// What happened and what was forecast, as columns of the scenario's series file.

import { basename } from 'node:path';
import { InputError } from '../../support/errors.js';
import { rounded, total } from '../../support/numbers.js';
import type { Assume } from '../common/assumptions.js';
import type { Column, SeriesFile } from '../common/series-file.js';
import type { Profile, Profiles } from './profiles.js';

type Scaled = Column & { readonly scale?: number };

export interface Measured extends Scaled {
  readonly checkFrozen?: false;
  readonly forecast?: Scaled & { readonly vintages: 'day'; readonly leadHours: number };
}

export function scaled({ forecast, ...column }: Measured, scale?: number): Measured {
  return { ...column, scale, forecast: forecast && { ...forecast, scale } };
}

/** A forecast whose mean is further from the load's than this share is listed. */
const NOTED_BIAS = 0.01;

/** So that each plan's whole horizon has a forecast. */
export const LEAD_HOURS = 24;

/** One series of the data. Its column may go by its unit's name. */
export interface Source {
  readonly object: string;
  readonly parameter: string;
  readonly unit?: string;
}

export class SeriesWriter {
  /** The series that have no `REAL_TIME` file, and are therefore their own forecast. */
  readonly hourly: string[] = [];

  /** With `dayAhead`, the day-ahead values are what happens, each through its hour. */
  constructor(
    private readonly profiles: Profiles,
    private readonly file: SeriesFile,
    private readonly assume: Assume,
    private readonly dayAhead: boolean,
  ) {}

  /** The sum of these sources, of which each has a day-ahead series. */
  sum(name: string, sources: readonly Source[]): Measured {
    const planned = sources.map((source) => this.planned(source));
    const real = sources.map((source) => this.profile('REAL_TIME', source));
    if (real.includes(undefined)) this.hourly.push(name);
    return this.measured(
      name,
      real.map((own, n) => own ?? planned[n]),
      planned,
    );
  }

  /** `peakMw` is the sum over the region's buses. */
  load(name: string, region: string, peakMw: number): Measured {
    const source = { object: region, parameter: 'MW Load' };
    const origin =
      this.dayAhead || this.profile('REAL_TIME', source) ? undefined : this.profiles.origin(region);
    if (!origin) return this.sum(name, [source]);
    this.assume(
      name,
      basename(origin.file),
      `five-minute load, scaled so that its year's peak is the ${rounded(peakMw)} MW of the region's buses`,
    );
    const [planned, scale] = [this.planned(source), peakMw / origin.peak];
    const biasMw = planned.mean - scale * origin.mean;
    if (Math.abs(biasMw) > NOTED_BIAS * planned.mean)
      this.assume(
        `forecast ${name}`,
        'as given',
        `over the year it lies ${Math.round(Math.abs(biasMw))} MW ${biasMw > 0 ? 'above' : 'below'} that load, which every schedule meets as forecast error`,
      );
    return this.measured(name, [origin], [planned], scale);
  }

  /** A requirement is set ahead, and holds through its period. */
  requirement(product: string, otherwiseMw: number): number | Column {
    const source = { object: product, parameter: 'Requirement' };
    const profile = this.profile('REAL_TIME', source) ?? this.profile('DAY_AHEAD', source);
    if (profile && !this.dayAhead && !this.profiles.pointer('REAL_TIME', product, source.parameter))
      this.assume(product, 'held in every plan', 'the data asks for it in the day-ahead market only');
    return profile ? this.file.varying(`reserve ${product}`, profile.held(this.file.times)) : otherwiseMw;
  }

  private planned(source: Source): Profile {
    const profile = this.profile('DAY_AHEAD', source);
    if (!profile)
      throw new InputError(
        `timeseries_pointers.csv: leads to no day-ahead ${source.parameter} of ${source.object}`,
      );
    return profile;
  }

  private profile(
    simulation: 'DAY_AHEAD' | 'REAL_TIME',
    { object, parameter, unit }: Source,
  ): Profile | undefined {
    return this.dayAhead && simulation === 'REAL_TIME'
      ? undefined
      : this.profiles.find(simulation, object, parameter, unit);
  }

  private measured(name: string, real: readonly Profile[], planned: readonly Profile[], scale = 1): Measured {
    const { times } = this.file;
    const column = (heading: string, parts: readonly Profile[], factor: number): Column => {
      const values = parts.map((part) => (this.dayAhead ? part.held(times) : part.interpolated(times)));
      return this.file.add(
        heading,
        times.map((_, i) => rounded(factor * total(values.map((own) => own[i])), 3)),
      );
    };
    return {
      ...column(name, real, scale),
      // The data comes from no meter, and a series that is interpolated from hourly values stands still when two hours are equal.
      checkFrozen: false,
      forecast: this.dayAhead
        ? undefined
        : { ...column(`forecast ${name}`, planned, 1), vintages: 'day', leadHours: LEAD_HOURS },
    };
  }
}
