// One module as an entry of `hydro`.

import { rounded, total } from '../../support/numbers.js';
import { type Assume, onDate, type Settings } from '../common/assumptions.js';
import type { PlantEntry } from '../common/imported.js';
import { MW_PER_M3S, tidy } from '../common/units.js';
import { capacityOf, sizeOf, softLimits } from './bounds.js';
import type { Module, Turbine, Variable } from './watercourse.js';

/** NVE's files write these for a waterway with no limit. */
const UNLIMITED_M3S = [1000, 10_000];

const START_MINUTES = 5;
const WEAR_MINUTES = 3;

export class PlantBuilder {
  constructor(
    private readonly module: Module,
    private readonly settings: Settings,
    private readonly assume: Assume,
  ) {}

  build(): PlantEntry {
    const { id, release, bypass, reservoir } = this.module;
    const machine = this.machine();
    const maxMm3 = reservoir ? sizeOf(reservoir, this.settings) : 0;
    if (maxMm3 === undefined) throw reservoir?.element.error('has no upper Capacity; give it one');
    const maxBypassM3s = bypass && this.gate(bypass, 'maxBypassM3s');
    const reach = {
      release: machine.maxReleaseM3s ?? tidy(total(machine.segments?.map(({ maxM3s }) => maxM3s) ?? [])),
      bypass: maxBypassM3s ?? 0,
      reservoir: maxMm3,
    };
    const { limits, today } = softLimits(this.module, reach, this.settings, this.assume);
    return {
      id,
      area: release?.turbine?.area,
      ...machine,
      ...this.starting(machine.maxMw),
      maxMm3,
      initialMm3: maxMm3 > 0 ? this.initialVolume(maxMm3, today.minMm3, today.ceilingMm3) : undefined,
      inflowM3s: this.inflow(),
      maxBypassM3s,
      ...limits,
      dischargeTo: release?.to,
      bypassTo: bypass?.to,
      ...this.spillway(),
    };
  }

  private capacityOf(variable: Variable, key: string): number | undefined {
    return capacityOf(variable, key, this.settings, this.assume);
  }

  private gate(variable: Variable, key: string): number {
    const m3s = this.capacityOf(variable, key);
    if (m3s === undefined) return this.assume(key, UNLIMITED_M3S[1], 'the file gives no capacity');
    return UNLIMITED_M3S.includes(m3s)
      ? this.assume(key, m3s, "the file's figure, which seems to mean no limit")
      : m3s;
  }

  private machine(): Pick<PlantEntry, 'maxMw' | 'segments' | 'maxReleaseM3s'> {
    const { release } = this.module;
    if (!release) return {};
    if (!release.turbine?.segments.some(({ kwhPerM3 }) => kwhPerM3.value > 0))
      return { maxReleaseM3s: this.gate(release, 'maxReleaseM3s') };
    const segments = this.segments(release, release.turbine);
    return { maxMw: tidy(total(segments.map(({ maxM3s, mwPerM3s }) => maxM3s * mwPerM3s))), segments };
  }

  /** The files say nothing of how a machine starts. */
  private starting(maxMw = 0): Partial<PlantEntry> {
    const { minOutput, price } = this.settings;
    if (maxMw === 0) return {};
    const minMw = this.assume(
      'minMw',
      tidy(minOutput * maxMw),
      `${rounded(100 * minOutput)}% of maxMw (--min-output)`,
    );
    if (minMw === 0) return {};
    return {
      minMw,
      startMinutes: this.assume('startMinutes', START_MINUTES, 'usual for a hydro unit'),
      stopMinutes: this.assume('stopMinutes', START_MINUTES, 'usual for a hydro unit'),
      startupCost: this.assume(
        'startupCost',
        tidy((price * maxMw * WEAR_MINUTES) / 60),
        `the price of ${WEAR_MINUTES} minutes at full output, for wear (--price)`,
      ),
    };
  }

  /** The PQ curve, as far as the release's capacity reaches. */
  private segments(release: Variable, turbine: Turbine): { maxM3s: number; mwPerM3s: number }[] {
    let left = this.capacityOf(release, 'segments') ?? Infinity;
    if (UNLIMITED_M3S.includes(left) && !turbine.segments[0].m3s)
      this.assume('segments', `${left} m³/s`, "taken as the turbine's capacity, though it may mean no limit");
    if (turbine.segments.some(({ kwhPerM3, m3s }) => kwhPerM3.dated || m3s?.dated))
      this.assume('segments', 'the PQ curve', onDate(this.settings));
    // JulES is linear, so it fills the best segment first wherever that stands in the list.
    const bestFirst = turbine.segments.toSorted((a, b) => b.kwhPerM3.value - a.kwhPerM3.value);
    if (bestFirst.some((segment, i) => segment !== turbine.segments[i]))
      this.assume('segments', 'best first', 'JulES fills them in that order');
    return bestFirst.flatMap(({ kwhPerM3, m3s }) => {
      const [maxM3s, mwPerM3s] = [Math.min(left, m3s?.value ?? Infinity), MW_PER_M3S * kwhPerM3.value].map(
        tidy,
      );
      if (maxM3s === Infinity)
        throw release.element.error('has a turbine but no upper Capacity; give it one');
      left -= maxM3s;
      if (maxM3s > 0 && mwPerM3s === 0)
        this.assume('segments', `without the last ${maxM3s} m³/s`, 'they give no power');
      return maxM3s > 0 && mwPerM3s > 0 ? [{ maxM3s, mwPerM3s }] : [];
    });
  }

  private initialVolume(maxMm3: number, minMm3 = 0, ceilingMm3 = maxMm3): number {
    const { fill } = this.settings;
    const share = `${rounded(100 * fill)}% of maxMm3 (--fill)`;
    if (fill * maxMm3 > ceilingMm3)
      return this.assume('initialMm3', ceilingMm3, `ceilingMm3, which is below ${share}`);
    return fill * maxMm3 >= minMm3
      ? this.assume('initialMm3', tidy(fill * maxMm3), share)
      : this.assume('initialMm3', minMm3, `minMm3, which is above ${share}`);
  }

  private inflow(): number | undefined {
    const { inflows } = this.module;
    if (inflows.length === 0) return undefined;
    const { inflowShare } = this.settings;
    const m3s = total(inflows.map(({ value }) => value));
    const lacking = inflows.flatMap(({ lacks }) => lacks ?? []);
    const reasons = [
      `${rounded(100 * inflowShare)}% of ${rounded(m3s)} m³/s (--inflow-share)`,
      ...(inflows.some(({ dated }) => dated) ? [onDate(this.settings)] : []),
      ...(lacking.length > 0 ? [`for want of ${lacking.join(' and ')}`] : []),
    ];
    return this.assume('inflowM3s', tidy(inflowShare * m3s), reasons.join(', '));
  }

  private spillway(): Pick<PlantEntry, 'spillTo' | 'maxSpillM3s'> {
    const { spill, release } = this.module;
    if (!spill) {
      this.assume(
        'spillTo',
        release?.to ?? 'out of the system',
        'the file has no spillway, so it follows the release',
      );
      return { spillTo: release?.to };
    }
    const m3s = this.capacityOf(spill, 'maxSpillM3s');
    const unlimited = m3s !== undefined && UNLIMITED_M3S.includes(m3s);
    if (unlimited) this.assume('spill', 'unlimited', `the file's ${m3s} m³/s seems to mean that`);
    return { spillTo: spill.to, maxSpillM3s: unlimited ? undefined : m3s };
  }
}
