import { fixedDomain, wholeDomain } from '../../problem/domain.js';
import type { Move, MoveName } from '../move.js';
import { NO_SLACK_MWH } from '../solved.js';
import { levels, nearLevels, polish, prices, roundedLevels, sameLevels, zones } from './hydro.js';
import { standbys } from './standbys.js';
import { core, recommit, units } from './thermal.js';

/** The commitment of the plan in force. */
const carried: Move = (state) => state.carried && { commitment: state.carried.commitment };

/** Where the relaxation leaves only directions open, settling those is far quicker than a dive. */
const rounded: Move = ({ relaxed }) =>
  relaxed && { commitment: { ...relaxed.commitment, directions: undefined } };

/** Rounding an LP can pick poor directions for batteries and lossy cables. This opens those alone. */
const directions: Move = ({ best }) =>
  best?.commitment.directions && {
    domain: {
      ...fixedDomain(best.commitment),
      directions: 'integer',
      closedWays: undefined,
      overflows: undefined,
    },
  };

/** The whole MILP. Forbidding shortfall is of use only where the best plan has some that the relaxation does without. */
const whole: Move = ({ problem, best, guide, relaxed }, { exact }) => {
  const mendable = (best?.slackMwh ?? 0) > NO_SLACK_MWH && ((guide ?? relaxed)?.slackMwh ?? 0) < NO_SLACK_MWH;
  return exact && !mendable ? undefined : { domain: wholeDomain(problem, 'integer') };
};

export const MOVES: Readonly<Record<MoveName, Move>> = {
  carried,
  rounded,
  standbys,
  units,
  core,
  recommit,
  prices,
  'same levels': sameLevels,
  'rounded levels': roundedLevels,
  levels,
  polish,
  zones,
  'near levels': nearLevels,
  directions,
  whole,
};
