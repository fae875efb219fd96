import { basename } from 'node:path';
import { schedulesOf } from '../scenario/schedules.js';
import { clockTime, figure } from './page/format.js';
import { type Page, page } from './page/page.js';
import { endOf } from './page/samples.js';
import { aheadSection } from './sections/ahead.js';
import { answerSection } from './sections/answer.js';
import { cableSection } from './sections/cables.js';
import { carrierSection } from './sections/carriers.js';
import { dataSection } from './sections/data.js';
import { dispatchSection } from './sections/dispatch.js';
import { eventSection } from './sections/events.js';
import { forecastSection } from './sections/forecasts.js';
import { frequencySection } from './sections/frequency.js';
import { frozenSection } from './sections/frozen.js';
import { headSection } from './sections/head.js';
import { hourShiftSection } from './sections/hour-shift.js';
import { imbalanceSection, loadSection } from './sections/imbalance.js';
import { lineSection } from './sections/lines.js';
import { marketSection } from './sections/markets.js';
import { otherPlanSection } from './sections/other-plan.js';
import { paperSection } from './sections/paper.js';
import { priceSection } from './sections/prices.js';
import { reserveSection } from './sections/reserve.js';
import type { Run } from './sections/run.js';
import { solverSection } from './sections/solver.js';
import { storageSection } from './sections/storage.js';
import { varyingSection } from './sections/varying.js';

const OPEN_SECTIONS = [
  otherPlanSection,
  aheadSection,
  imbalanceSection,
  loadSection,
  dispatchSection,
  eventSection,
];

const FOLDED_SECTIONS = [
  carrierSection,
  forecastSection,
  frequencySection,
  hourShiftSection,
  paperSection,
  reserveSection,
  marketSection,
  lineSection,
  cableSection,
  storageSection,
  headSection,
  varyingSection,
  priceSection,
  dataSection,
  frozenSection,
  solverSection,
];

function detailsOf(run: Run): Page['sections'] {
  if (run.grid.count === 0) return [];
  return [
    ...OPEN_SECTIONS.map((section) => section(run)),
    ...FOLDED_SECTIONS.map((section) => section(run)).map((own) => own && { ...own, isFolded: true }),
  ];
}

/** The text of `report.html`, and of a live run's view. */
export function reportPage(run: Run): string {
  const { scenario, summary, grid, live } = run;
  const { timezone } = scenario;
  const kind =
    'models' in summary
      ? 'One plan'
      : `${live ? 'Live' : 'Replay'}, replanned every ${schedulesOf(scenario)[0].replanMinutes} minutes`;
  const took = live ? '' : `in ${figure(summary.seconds, 1)} s `;
  return page({
    title: scenario.name,
    subtitle: `${kind} · ${clockTime(grid.from, timezone)} to ${clockTime(endOf(grid), timezone)} · ${timezone}`,
    timezone,
    sections: [answerSection(run), ...detailsOf(run)],
    footer: `Run ${summary.run} of ${basename(scenario.file)}, ${took}on the ${summary.backend} back end.`,
    live: live !== undefined,
    until: live && endOf(grid),
  });
}
