// A link becomes a cable.
import { tidy } from '../common/units.js';
import { type Draft, highest, unlessZero } from './draft.js';
import { dispatchRange, forcedMw } from './generators.js';
import type { Component } from './network.js';

function checkPorts({ network }: Draft, link: Component): void {
  const keys = [...(network.source.tables.get('links')?.columns.keys() ?? [])];
  const further = keys.find((key) => /^bus([2-9]|\d\d)$/.test(key) && link.text(key) !== '');
  if (further)
    throw link.fault(
      `has a ${further}, but a cable has two ends, and without that port the result would mislead; replace the link with a generator or a load`,
    );
}

export function addLink(draft: Draft, link: Component): void {
  const size = link.size('p_nom');
  if (tidy(size) === 0) return void link.skip('it has no capacity');
  checkPorts(draft, link);
  const [from, to, efficiency] = [link.bus('bus0').name, link.bus('bus1').name, link.steady('efficiency')];
  if (!(efficiency > 0 && efficiency <= 1))
    throw link.fault(
      `has the efficiency ${efficiency}, but a cable's lies above 0 and up to 1; replace the link with a load`,
    );
  if (from === to)
    return void link.lose(undefined, 'it ends where it begins, so a surplus cannot be burnt in it');
  const [least, most] = dispatchRange(link, size);
  const isCommitted = link.flag('committable');
  if (isCommitted)
    link.lose('committable', 'a cable carries any flow and starts freely, so the cost may be lower');
  const forced = isCommitted ? least.map(() => 0) : forcedMw(least, most);
  const costs = link.values('marginal_cost');
  draft.addLoad(from, forced);
  draft.addLoad(to, forced, -efficiency);
  if (forced.some((mw) => mw !== 0))
    draft.network.assumeOnce(
      'a flow that a link must carry',
      'load at both ends',
      'a cable has no least flow',
    );
  if (forced.some((mw, n) => mw * costs[n] !== 0))
    link.lose(
      'marginal_cost',
      'the flow that it must carry is load here, so the cost of that part is not counted',
    );
  const ahead = most.map((mw, n) => Math.max(0, mw - forced[n]));
  const back = least.map((mw, n) => Math.max(0, forced[n] - mw));
  const isTwoWay = tidy(highest(back)) > 0;
  if (isTwoWay && efficiency < 1)
    link.lose(
      'efficiency',
      'in reverse PyPSA gains what it loses forward; a cable loses both ways, so the cost may be higher',
    );
  const id = draft.idIn('cables', link.name, 'link');
  draft.lists.cables.push({
    ...{ id, from, to },
    maxMw: draft.file.varying(`limit of link ${id}`, ahead),
    maxReverseMw: draft.file.varying(`reverse limit of link ${id}`, back),
    ...unlessZero('lossFraction', Number((1 - efficiency).toFixed(12))),
    ...unlessZero('costPerMwh', draft.file.varying(`link cost ${id}`, costs)),
    // PyPSA's cost has the sign of the flow.
    ...(isTwoWay &&
      unlessZero(
        'reverseCostPerMwh',
        draft.file.varying(
          `reverse link cost ${id}`,
          costs.map((cost) => 0 - cost),
        ),
      )),
    rampUpMwPerMin: draft.ramp(link, 'ramp_limit_up', size),
    rampDownMwPerMin: draft.ramp(link, 'ramp_limit_down', size),
  });
}
