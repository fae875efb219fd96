import { knowsAnything } from '../inputs/history.js';
import type { StepResults } from '../results/results.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { isMeasured } from '../scenario/series-schema.js';
import type { FrameBuffer } from '../streams/frame-buffer.js';
import { routesOf } from '../streams/nats/routes.js';
import type { Log } from '../support/log.js';
import type { TwinState } from '../twin/state.js';

const NO_HISTORY = 'a series has no history, so its first forecasts will be poor; publish its past two weeks';
const NEVER = 'a series has never come';

/** Logs each series that has no history or has never come, once, as soon as that is known. */
export class Lacks {
  private readonly said = new Set<string>();

  constructor(
    private readonly scenario: Scenario,
    private readonly log: Log,
  ) {}

  /** Before the first frame, once the whole stream has been read. */
  inStream(buffer: FrameBuffer, twin: TwinState): void {
    const { series, forecast } = this.scenario;
    const came = new Set(buffer.state.samples.map((sample) => sample.series));
    for (const [i, spec] of series.entries())
      if (
        forecast === 'learned' &&
        isMeasured(spec) &&
        !came.has(i) &&
        !knowsAnything(twin.series[i].history)
      )
        this.say(seriesKey(spec), NO_HISTORY);
  }

  inFrame({ coldSeries, quality }: StepResults): void {
    for (const series of coldSeries) this.say(series, NO_HISTORY);
    for (const { series, never } of quality) if (never) this.say(series, NEVER);
  }

  private say(series: string, what: string): void {
    if (this.said.has(series + what)) return;
    this.said.add(series + what);
    const index = this.scenario.series.findIndex((spec) => seriesKey(spec) === series);
    const route = routesOf(this.scenario).findLast((one) => one.type === 'sample' && one.index === index);
    this.log.warn({ series, subject: route?.subject }, what);
  }
}
