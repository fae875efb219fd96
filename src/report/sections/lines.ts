// What netting leaves of the imbalance, and what the AC lines carry.
import { flowRange } from '../../plan/known.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import type { Line } from '../../scenario/system.js';
import { columns, note } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { INK } from '../page/colors.js';
import { figure } from '../page/format.js';
import type { Content, Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { eachSample, meansOf, samplesFrom } from '../page/samples.js';
import { firstFew, listing } from './layout.js';
import { colorOf, type Run, schedulesOf, titleOf } from './run.js';
import { totalsTable } from './totals.js';

/** A network has too many lines to chart them all. */
const CHARTED = 24;

function lineChart(run: Run, plan: Plan, line: Line, l: number): Html {
  const { grid, flows = [], summary } = run;
  const limits = ['Limit in reverse', 'Limit'].map(
    (label, side): Series => ({
      ...{ label, color: INK, shape: 'steps', dashed: true },
      values: eachSample(grid, (time) =>
        time < plan.knots[0] || time >= (plan.knots.at(-1) as number)
          ? null
          : flowRange(plan, 'lines', line, time, time + grid.step)[side],
      ),
    }),
  );
  const real = schedulesOf(run).map((schedule) => ({
    label: titleOf(schedule),
    color: colorOf(run, schedule),
    values: samplesFrom(
      grid,
      flows.filter((own) => own.schedule === schedule),
      ({ mw }) => mw[l],
    ),
  }));
  const planned = {
    label: `Planned, ${titleOf(summary.mainSchedule).toLowerCase()}`,
    color: colorOf(run, summary.mainSchedule),
    dashed: true,
    values: meansOf(grid, plan, unitPlan(plan, 'lines', line.id).mw),
  };
  return chart({
    ...grid,
    title: `Flow: ${line.id}`,
    unit: 'MW',
    digits: 1,
    note: `Above zero, from ${line.from} to ${line.to}.`,
    series: [...real, planned, ...limits.toReversed()],
  });
}

/** The positions of the lines, with first those that the plan keeps fullest. */
function fullestFirst({ scenario }: Run, plan: Plan): number[] {
  const uses = scenario.system.lines.map((line) =>
    unitPlan(plan, 'lines', line.id).mw.reduce((sum, [mw], i) => {
      const limit = flowRange(plan, 'lines', line, plan.knots[i], plan.knots[i + 1])[Number(mw > 0)];
      return sum + (limit === 0 ? 0 : (mw / limit) ** 2);
    }, 0),
  );
  return [...uses.keys()].sort((a, b) => uses[b] - uses[a]);
}

function overloadTable(run: Run): Content {
  const all = Object.entries(run.summary.overloads ?? {}).flatMap(([schedule, lines]) =>
    Object.entries(lines).map(([line, overload]) => ({ line, schedule, ...overload })),
  );
  if (all.length === 0) return note('No line went beyond its limit.');
  return listing(
    {
      caption: 'Overload from imbalance',
      head: ['Line', 'Schedule', 'Worst, MW', 'Minutes'],
      textColumns: 2,
    },
    all.sort((a, b) => b.worstMw - a.worstMw),
    ({ line, schedule, worstMw, minutes }) => [line, titleOf(schedule), figure(worstMw, 1), figure(minutes)],
  );
}

export function lineSection(run: Run): Section | false {
  const { plans, summary, scenario } = run;
  const [plan, { nettedMwh, controlErrorMwh }, { lines }] = [
    plans.get(summary.mainSchedule),
    summary,
    scenario.system,
  ];
  if (!plan || !nettedMwh || !controlErrorMwh) return false;
  const charted = fullestFirst(run, plan).slice(0, CHARTED);
  return {
    title: 'Lines and netting',
    content: [
      note(
        'An area’s control error is what it sends over its lines beyond its schedule. The errors of a synchronous area cancel as far as the lines have room, and only what is left is bought. The charts show what the lines really carried, which imbalance can take beyond their limits.',
      ),
      columns([
        totalsTable(run, 'Control error, MWh', 1, controlErrorMwh),
        totalsTable(run, 'Imbalance left after netting, MWh', 1, nettedMwh),
      ]),
      overloadTable(run),
      firstFew(
        charted.map((l) => lineChart(run, plan, lines[l], l)),
        'lines',
      ),
      lines.length > CHARTED && note(`These are the ${CHARTED} fullest of ${figure(lines.length)} lines.`),
    ],
  };
}
