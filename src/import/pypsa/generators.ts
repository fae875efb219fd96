// A generator becomes a thermal unit, a farm or a market, whichever can do what it can.
import { isoTime, MINUTE } from '../../support/time.js';
import { tidy } from '../common/units.js';
import { type Draft, type Entry, highest, lowest, precise, timesSize, unlessZero } from './draft.js';
import { type Component, varies } from './network.js';

/** Lists have a value for each row, and count at the bus. */
interface Offer {
  readonly unit: Component;
  readonly sizeMw: number;
  readonly leastMw: readonly number[];
  readonly mostMw: readonly number[];
  readonly costPerMwh: readonly number[];
  /** Times the output squared, for an hour. */
  readonly quadratic: number;
  readonly common: { readonly area: string; readonly carrier?: string };
}

/** A quadratic cost becomes this many straight pieces. */
const PIECES = 20;
/** An outage that leaves nothing would stop a unit, which PyPSA may keep on at no output. */
const TRICKLE_MW = 1e-6;
const RAMPS = ['ramp_limit_up', 'ramp_limit_down'];

/** Per row: the least and the most of a generator's or a link's dispatch. */
export function dispatchRange(unit: Component, size: number): [number[], number[]] {
  const set = unit.setPoints('p_set');
  const [least, most] = ['p_min_pu', 'p_max_pu'].map((key) =>
    timesSize(size, unit.values(key)).map((mw, n) => (Number.isNaN(set[n]) ? mw : set[n])),
  );
  if (!unit.flag('committable') && least.some((mw, n) => mw > most[n] + 1e-6))
    throw unit.fault('has a p_min_pu above its p_max_pu, which no dispatch can meet');
  return [least, most];
}

/** The part of each row's range that cannot be avoided: its end that is nearest to zero. */
export function forcedMw(leastMw: readonly number[], mostMw: readonly number[]): number[] {
  return leastMw.map((least, n) => Math.max(least, Math.min(0, mostMw[n])));
}

function offerOf(unit: Component): Offer {
  const [sign, size] = [unit.number('sign'), unit.size('p_nom')];
  const range = dispatchRange(unit, size).map((side) => side.map((mw) => sign * mw));
  const [leastMw, mostMw] = sign < 0 ? range.reverse() : range;
  return {
    ...{ unit, leastMw, mostMw, sizeMw: Math.abs(sign) * size },
    costPerMwh: unit.values('marginal_cost').map((cost) => cost / sign),
    quadratic: unit.steady('marginal_cost_quadratic') / sign ** 2,
    common: { area: unit.bus().name, ...unlessZero('carrier', unit.text('carrier')) },
  };
}

/** The attributes that only a thermal unit can express. */
function thermalKeys({ unit, quadratic }: Offer): string[] {
  return [
    ...(unit.flag('committable') ? ['committable'] : []),
    ...RAMPS.filter((key) => unit.values(key).some((share) => share < 1)),
    ...(quadratic === 0 ? [] : ['marginal_cost_quadratic']),
  ];
}

function addMarket(draft: Draft, offer: Offer): void {
  const { unit, leastMw, mostMw, costPerMwh, common } = offer;
  for (const key of thermalKeys(offer))
    unit.lose(key, 'a generator that can take power is a market here, which moves freely at a linear cost');
  const forced = forcedMw(leastMw, mostMw);
  draft.addLoad(common.area, forced, -1);
  if (forced.some((mw, n) => mw * costPerMwh[n] !== 0))
    unit.lose(
      'marginal_cost',
      'what it must take or give is load here, so the cost of that part is not counted',
    );
  const id = draft.idIn('markets', unit.name, 'generator');
  draft.lists.markets.push({
    id,
    ...common,
    maxBuyMw: draft.file.varying(
      `buy ${id}`,
      mostMw.map((mw, n) => mw - forced[n]),
    ),
    maxSellMw: draft.file.varying(
      `sell ${id}`,
      leastMw.map((mw, n) => forced[n] - mw),
    ),
  });
  draft.price.push([id, draft.file.add(`price ${id}`, costPerMwh)]);
}

function addFarms(draft: Draft, { unit, leastMw, mostMw, costPerMwh, common }: Offer): void {
  const keys = {
    ...common,
    ...unlessZero('costPerMwh', draft.file.varying(`cost ${unit.name}`, costPerMwh)),
  };
  draft.addFarm(
    unit.name,
    'generator',
    mostMw.map((mw, n) => mw - leastMw[n]),
    keys,
  );
  draft.addFarm(unit.name, 'minimum', leastMw, { ...keys, mustTake: true });
}

function costsOf(
  draft: Draft,
  { unit, costPerMwh, quadratic }: Offer,
  minMw: number,
  maxMw: number,
): Pick<Entry<'thermal'>, 'costPerMwh' | 'costSteps'> {
  if (quadratic < 0) throw unit.fault('has a negative marginal_cost_quadratic, but costs must be convex');
  const pieces = Array.from({ length: PIECES + 1 }, (_, n) => tidy(minMw + (n * (maxMw - minMw)) / PIECES));
  const edges = [...new Set([0, ...pieces])];
  const first = draft.file.varying(
    `cost ${unit.name}`,
    costPerMwh.map((cost) => cost + quadratic * edges[1]),
  );
  if (quadratic === 0) return { costPerMwh: first };
  draft.network.assumeOnce(
    'marginal_cost_quadratic',
    `${PIECES} straight pieces`,
    'they lie a little above the curve',
  );
  // The steps of a cost that varies are added to it.
  const base = typeof first === 'number' ? first : 0;
  const costSteps = edges.slice(1, -1).map((aboveMw, n) => ({
    aboveMw,
    costPerMwh: tidy(base + quadratic * (aboveMw + edges[n + 2] - edges[1])),
  }));
  return { costPerMwh: first, costSteps };
}

/** PyPSA gives the most output in the snapshot of a start, and in the one before a stop, in place of the ramp limit. */
function rampsOf(draft: Draft, { unit, sizeMw }: Offer, minMw: number): Partial<Entry<'thermal'>> {
  const [up, down] = (
    [
      ['ramp_limit_up', 'ramp_limit_start_up'],
      ['ramp_limit_down', 'ramp_limit_shut_down'],
    ] as const
  ).map(([key, changeKey]) => {
    const stated = draft.ramp(unit, key, sizeMw);
    if (!unit.flag('committable')) return { running: stated };
    const change = draft.ramp(unit, changeKey, sizeMw);
    if (stated === undefined && change === undefined) return {};
    const minutes = draft.snapshotMinutes(unit, key);
    const [running, changing] = [stated, change].map((own) => own ?? precise(sizeMw / minutes));
    if (changing * minutes < minMw - 1e-6)
      unit.lose(
        changeKey,
        'it is below the minimum, so PyPSA never starts or stops the unit; here that takes several steps',
      );
    if ((changing - running) * minutes > minMw + 1e-6)
      unit.lose(
        changeKey,
        `it exceeds ${key} by more than the minimum, so PyPSA allows the opposite change only at a high output; here the cost may be lower`,
      );
    return { running, extra: precise(changing - running) };
  });
  return {
    ...{ rampUpMwPerMin: up.running, rampDownMwPerMin: down.running },
    ...unlessZero('startupExtraRampMwPerMin', up.extra),
    ...unlessZero('shutdownExtraRampMwPerMin', down.extra),
  };
}

function commitmentOf(draft: Draft, { unit }: Offer, openingMw: { mw?: number }): Partial<Entry<'thermal'>> {
  const minutes = (key: string): number =>
    unit.number(key) > 1 || key.endsWith('before')
      ? (unit.number(key) * draft.network.timeline.length) / MINUTE
      : 0;
  for (const key of ['min_up_time', 'min_down_time']) if (minutes(key) > 0) draft.snapshotMinutes(unit, key);
  const on = unit.number('up_time_before') > 0;
  const once = (key: string): number => tidy(unit.number(key) / draft.network.timeline.costWeight);
  return {
    ...unlessZero('startupCost', once('start_up_cost')),
    ...unlessZero('shutdownCost', once('shut_down_cost')),
    ...unlessZero('noLoadCostPerHour', tidy(unit.steady('stand_by_cost'))),
    ...unlessZero('minUpMinutes', minutes('min_up_time')),
    ...unlessZero('minDownMinutes', minutes('min_down_time')),
    initial: {
      on,
      ...(on && openingMw),
      ...unlessZero('forMinutes', minutes(on ? 'up_time_before' : 'down_time_before')),
    },
  };
}

/** An outage for each stretch in which it has less than its most. */
function addDeratings({ network, outages }: Draft, id: string, mostMw: readonly number[]): void {
  const { times, step } = network.timeline;
  const [caps, top] = [mostMw.map(tidy), tidy(highest(mostMw))];
  for (let [first, n] = [0, 1]; n <= caps.length; n++) {
    if (caps[n] === caps[first]) continue;
    if (caps[first] < top)
      outages.push({
        unit: `thermal.${id}`,
        from: isoTime(times[first]),
        to: isoTime(times[n - 1] + step),
        maxMw: Math.max(TRICKLE_MW, caps[first]),
      });
    first = n;
  }
}

function addThermal(draft: Draft, offer: Offer): void {
  const { unit, leastMw, mostMw, common } = offer;
  const [minMw, maxMw] = [tidy(lowest(leastMw)), tidy(highest(mostMw))];
  if (minMw > maxMw) return void unit.skip('its minimum is above all that it can give');
  if (varies(draft.network.inPeriod(leastMw)))
    unit.lose(
      unit.setPoints('p_set').every(Number.isNaN) ? 'p_min_pu' : 'p_set',
      'with commitment, ramps or a quadratic cost, its lowest minimum holds throughout, so the cost may be lower',
    );
  const id = draft.idIn('thermal', unit.name, 'generator');
  const initMw = unit.number('p_init') * unit.number('sign');
  const opening = Number.isNaN(initMw) ? {} : { mw: tidy(Math.min(maxMw, Math.max(minMw, initMw))) };
  if (opening.mw !== undefined && opening.mw !== tidy(initMw))
    unit.lose('p_init', 'it lies outside the limits, so the unit opens at the nearest');
  draft.lists.thermal.push({
    ...{ id, ...common, ...unlessZero('minMw', minMw), maxMw },
    ...costsOf(draft, offer, minMw, maxMw),
    ...rampsOf(draft, offer, minMw),
    ...(unit.flag('committable')
      ? commitmentOf(draft, offer, opening)
      : { mustRun: true, ...(opening.mw !== undefined && { initial: { on: true, ...opening } }) }),
  });
  addDeratings(draft, id, mostMw);
}

export function addGenerator(draft: Draft, unit: Component): void {
  if (unit.number('sign') === 0) throw unit.fault('has the sign 0; give 1 or -1');
  const offer = offerOf(unit);
  const { leastMw, mostMw } = offer;
  if ([...leastMw, ...mostMw].every((mw) => tidy(mw) === 0)) unit.skip('it has no capacity');
  else if (tidy(lowest(leastMw)) < 0) addMarket(draft, offer);
  else if (thermalKeys(offer).length === 0 && (varies(leastMw) || varies(mostMw))) addFarms(draft, offer);
  else addThermal(draft, offer);
}
