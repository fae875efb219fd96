// What the page opens with.
import { sumOf } from '../../results/ledger.js';
import { LEAST_MONEY } from '../../results/verdict.js';
import { isAlarming } from '../../results/warnings.js';
import { scheduleLabel } from '../../scenario/schedules.js';
import { columns, list, moment, note, notice, type Tile, tiles } from '../page/blocks.js';
import { change, clockTime, figure } from '../page/format.js';
import { type Content, html, inWords } from '../page/html.js';
import type { Section } from '../page/page.js';
import { endOf } from '../page/samples.js';
import { bottomLine, netSaving } from './bottom-line.js';
import { stackTitle } from './dispatch.js';
import { colorOf, currencyOf, type Run, schedulesOf, titleOf, waterUsed } from './run.js';
import { partialLive, totalsTable } from './totals.js';
import { worstSentence } from './worst.js';

/** Less shows as zero, and is no base for a percentage. */
const LEAST_MWH = 0.05;

function imbalanceMwh({ summary }: Run, schedule: string): number {
  return sumOf(summary.imbalanceMwh, schedule) ?? 0;
}

function energyAgainst(run: Run, rival: string): Content {
  const [own, theirs] = [imbalanceMwh(run, run.summary.mainSchedule), imbalanceMwh(run, rival)];
  const [name, difference] = [scheduleLabel(rival), Math.abs(own - theirs)];
  if (difference < LEAST_MWH) return `the same as ${name}`;
  const size =
    theirs < LEAST_MWH ? `${figure(difference, 1)} MWh` : `${figure((100 * difference) / theirs, 1)}%`;
  return html`<b>${size} ${own < theirs ? 'less' : 'more'}</b> than ${name}`;
}

function verdict(run: Run, rivals: readonly string[]): Content {
  const savings = rivals.flatMap((rival) => {
    const saving = new Map(Object.entries(run.summary.balancingSaving ?? {})).get(rival);
    if (saving === undefined) return [];
    if (Math.abs(saving) < LEAST_MONEY) return `the same as ${scheduleLabel(rival)}`;
    const size = `${figure(Math.abs(saving))} ${currencyOf(run)} ${saving < 0 ? 'more' : 'less'}`;
    return html`<b>${size}</b> than ${scheduleLabel(rival)}`;
  });
  return html`<p class="lead">The imbalance of ${scheduleLabel(run.summary.mainSchedule)} is
<b>${figure(imbalanceMwh(run, run.summary.mainSchedule), 1)} MWh</b>${rivals.length > 0 && ': '}${inWords(rivals.map((rival) => energyAgainst(run, rival)))}.
${savings.length > 0 && html`Balancing it costs ${inWords(savings)}.`} ${worstSentence(run)}</p>`;
}

function foresight({ scenario, summary }: Run): Content {
  if ('models' in summary || scenario.forecast === 'perfect')
    return notice(html`<b>The forecast saw the future.</b> Every schedule was made knowing the realised load, so these
figures leave out forecast error, which real operation adds to each of them.`);
  if (scenario.forecast === 'learned')
    return notice(
      html`<b>The forecast did not see the future.</b> Each plan used a forecast learned from the data before it.`,
      'info',
    );
  return notice(
    html`<b>The twin did not see the future.</b> It planned on the operator's forecast, which is as blind to what came
as the files that hold it.`,
    'info',
  );
}

function scheduleTile(run: Run, schedule: string, liveShare?: number): Tile {
  const [mwh, hourly] = [imbalanceMwh(run, schedule), imbalanceMwh(run, 'steps60')];
  const cost = sumOf(run.summary.balancingCost, schedule);
  const partial = schedule === 'live' && liveShare !== undefined;
  return {
    label: titleOf(schedule),
    value: figure(mwh, 1),
    unit: 'MWh',
    color: colorOf(run, schedule),
    details: [
      cost !== undefined && html`<strong>${figure(cost)} ${currencyOf(run)}</strong> to balance`,
      partial
        ? `in ${Math.floor(100 * liveShare)}% of the samples only`
        : schedule !== 'steps60' && hourly >= LEAST_MWH && `${change(mwh / hourly - 1)} against hourly steps`,
    ],
  };
}

function costTiles(run: Run): Tile[] {
  const costs = run.costs.get(run.summary.mainSchedule);
  if (!costs) return [];
  const used = waterUsed(run, run.summary.mainSchedule) ?? 0;
  const water = Math.abs(used) >= LEAST_MONEY && `Water used, not included: ${figure(used)}`;
  const [value, unit] = [figure(costs.operating), currencyOf(run)];
  return [
    {
      label: 'Operating cost',
      value,
      unit,
      details: [`of ${scheduleLabel(run.summary.mainSchedule)}`, water],
    },
  ];
}

/** A warning for a reader who has no terminal before them. */
function readable(warning: string, timezone: string): string {
  return warning
    .replace(/\d{4}-\d\d-\d\dT\d\d:\d\d[+-]\d\d:\d\d/g, (iso) =>
      Number.isNaN(Date.parse(iso)) ? iso : clockTime(Date.parse(iso), timezone),
    )
    .replaceAll('--json lists', 'the JSON summary lists');
}

function stopped({ scenario, summary, grid, failure }: Run): Content {
  const end = 'models' in summary ? undefined : scenario.end;
  const early = end !== undefined && endOf(grid) < end;
  if (failure === undefined && !early) return false;
  const [reached, meant] = [endOf(grid), end ?? endOf(grid)].map((time) =>
    clockTime(time, scenario.timezone),
  );
  const headline = failure === undefined ? 'The run was interrupted.' : `The run failed: ${failure}.`;
  return notice(
    html`<b>${headline}</b> ${early && `It was to go on until ${meant}. Every figure here stops at ${reached}.`}`,
    'error',
  );
}

/** Load that was not served comes before any saving. */
function unservedNotice({ scenario, summary }: Run): Content {
  const [worst] = summary.shortfalls
    .filter((miss) => miss.peakMw > 0 && isAlarming(scenario, miss))
    .sort((a, b) => b.peakMw - a.peakMw);
  if (!worst) return false;
  const from = Date.parse(worst.from);
  const link = moment(clockTime(from, scenario.timezone), from, stackTitle(worst.area));
  return notice(
    html`<b>Up to ${figure(worst.peakMw, 1)} MW of load was not served</b> in ${worst.area}, from ${link}.`,
    'error',
  );
}

function figures(run: Run): Content {
  const { summary } = run;
  const schedules = schedulesOf(run);
  const live = partialLive(run);
  const rivals = schedules.filter(
    (schedule) => schedule !== summary.mainSchedule && !(live && schedule === 'live'),
  );
  return [
    netSaving(run),
    verdict(run, rivals),
    tiles([...schedules.map((schedule) => scheduleTile(run, schedule, live?.share)), ...costTiles(run)]),
    bottomLine(run),
    live &&
      note(
        `The live schedule was not given for every area and time, so its total cannot be set beside the others. Where it was given, the imbalance of ${scheduleLabel(summary.mainSchedule)} is ${figure(live.mainMwh, 1)} MWh.`,
      ),
    !summary.balancingCost &&
      note(html`Imbalance pays no premium, because the scenario gives no balancing prices. Its key <code>balancing</code>
sets them.`),
    foresight(run),
  ];
}

function tables(run: Run): Content {
  const { imbalanceMwh, balancingCost, beyondReserveMwh, fineImbalanceMwh, deliveryMwh } = run.summary;
  return [
    columns([
      totalsTable(run, 'Imbalance, MWh', 1, imbalanceMwh, {
        'From delivery': run.operations.length > 0 ? deliveryMwh : undefined,
        "At the load's own resolution": fineImbalanceMwh,
        'Beyond the reserve held': beyondReserveMwh,
      }),
      balancingCost && totalsTable(run, `Balancing cost, ${currencyOf(run)}`, 0, balancingCost),
    ]),
    note(
      'Imbalance is realised load less delivered supply, in 5-minute means, and counts in both directions. Operating cost is that of running the units, without balancing and without the worth of the water used.',
    ),
  ];
}

export function answerSection(run: Run): Section {
  const warnings = run.summary.warnings.map((warning) => readable(warning, run.scenario.timezone));
  const scored = run.imbalances.some(({ counted }) => counted);
  return {
    title: 'Result',
    content: [
      stopped(run),
      unservedNotice(run),
      scored
        ? figures(run)
        : html`<p class="lead">No sample ${run.live ? 'has been scored yet' : 'was scored'}, so there is no imbalance to compare.</p>`,
      warnings.length > 0 && notice(html`<b>Warnings</b>${list(warnings)}`),
      scored && tables(run),
    ],
  };
}
