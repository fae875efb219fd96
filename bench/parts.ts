import { backends } from './backends.js';
import { backtest } from './backtest.js';
import { cold, days } from './cold.js';
import { corpus, moves } from './corpus.js';
import { files } from './files.js';
import { leads, learned } from './forecasts.js';
import { knots } from './knots.js';
import { large, week } from './larger-runs.js';
import { growth, refusals } from './limits.js';
import type { Part } from './part.js';
import { producerDay, producerPlans } from './producer.js';
import { networkSizes, pypsaOptima, pypsaRolling, scigrid } from './pypsa.js';
import { bundled, delivery, replays, shortage } from './replays.js';
import { rtsCheck } from './rts-check.js';
import { rtsFlows } from './rts-flows.js';
import { rtsStudy } from './rts-study.js';
import { soak } from './soak.js';
import { spread } from './spread.js';
import { startup } from './startup.js';
import { rtsCold, rtsReplay } from './thermal-fleet.js';
import { milp, milpAddon } from './whole-milp.js';

type Parts = Readonly<Record<string, Part>>;

/** Those that run when none is named. The longest comes last. */
export const USUAL_PARTS: Parts = {
  cold,
  bundled,
  replay: replays,
  producer: producerPlans,
  'rts-cold': rtsCold,
  'rts-replay': rtsReplay('winter'),
  'producer-day': producerDay,
};

export const PARTS: Parts = {
  ...USUAL_PARTS,
  startup,
  shortage,
  milp,
  backends,
  'rts-summer': rtsReplay('summer'),
  'rts-check': rtsCheck('data'),
  'rts-check-published': rtsCheck('published'),
  'rts-check-network': rtsCheck('published', 'allTX'),
  'rts-flows': rtsFlows,
  pypsa: pypsaOptima,
  'pypsa-rolling': pypsaRolling,
  scigrid,
  'network-sizes': networkSizes,
  'rts-study': rtsStudy('winter', 'spring', 'summer', 'autumn'),
  'milp-addon': milpAddon,
  delivery,
  corpus,
  moves,
  spread,
  days,
  knots,
  large,
  week,
  backtest,
  files,
  growth,
  refusals,
  leads,
  learned,
  soak: soak('single'),
  'soak-cluster': soak('cluster'),
};
