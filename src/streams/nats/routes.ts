import type { DataEvent } from '../../inputs/events.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Mapping } from '../../scenario/series-schema.js';
import { isAnnounced, isMeasured } from '../../scenario/series-schema.js';
import { reservoirsOf } from '../../scenario/system.js';
import { ownSubject } from './subjects.js';

/** A subject, and what its messages are to the twin. */
export interface Route {
  readonly subject: string;
  readonly type: DataEvent['type'];
  /** The position in `scenario.series`, or for a volume in `reservoirsOf(system)`. */
  readonly index: number;
  /** Set on a site's own subject, whose messages are in the site's form. */
  readonly mapping?: Mapping;
}

/** Every subject that the twin reads. Each series has its standard one, also when a site's is mapped onto it. */
export function routesOf(scenario: Scenario): Route[] {
  function both(subject: string, type: Route['type'], index: number, mapping?: Mapping): Route[] {
    return [
      { subject, type, index },
      ...(mapping ? [{ subject: mapping.subject, type, index, mapping }] : []),
    ];
  }
  const { series, volumes = [], cuts, forecast, system } = scenario;
  const cutSubjects = cuts ? [ownSubject(scenario, 'cuts'), ...(cuts.nats ? [cuts.nats.subject] : [])] : [];
  return [
    ...series.flatMap(({ kind, id, nats }, i) => both(ownSubject(scenario, kind, id), 'sample', i, nats)),
    ...series.flatMap((spec, i) =>
      (forecast === 'given' && isMeasured(spec)) || isAnnounced(spec)
        ? both(ownSubject(scenario, `forecast.${spec.kind}`, spec.id), 'forecast', i, spec.forecast?.nats)
        : [],
    ),
    ...volumes.flatMap(({ id, nats }) =>
      both(
        ownSubject(scenario, 'volume', id),
        'volume',
        reservoirsOf(system).findIndex((plant) => plant.id === id),
        nats,
      ),
    ),
    ...cutSubjects.flatMap((subject) => both(subject, 'cuts', 0)),
    ...both(ownSubject(scenario, 'outage'), 'outage', 0),
    ...both(ownSubject(scenario, 'order'), 'order', 0),
  ];
}
