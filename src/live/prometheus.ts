import { Counter, Gauge, Registry } from 'prom-client';
import { SECOND } from '../support/time.js';
import type { Status } from './health.js';

type Labelled = readonly [Record<string, string>, number];

/** The status as Prometheus metrics. Counters run on across restarts, since they come from the checkpoint. */
export function registryOf(status: Status): Registry {
  const { scenario, run, totals } = status;
  const registry = new Registry();
  registry.setDefaultLabels({ scenario, run });

  function add(name: string, help: string, values: number | readonly Labelled[]): void {
    const series = typeof values === 'number' ? [[{}, values] as const] : values;
    const config = {
      name: `hydrotwin_${name}`,
      help,
      labelNames: Object.keys(series[0]?.[0] ?? {}),
      registers: [registry],
    };
    const metric = name.endsWith('_total') ? new Counter(config) : new Gauge(config);
    for (const [labels, value] of series) metric.inc(labels, value);
  }

  add('nats_connected', 'Whether NATS is connected.', Number(status.natsConnected));
  add(
    'jetstream_up',
    'Whether JetStream takes requests.',
    Number(status.natsConnected && !status.natsTrouble),
  );
  add('computed_until_seconds', 'The event time before which all is computed.', status.next / SECOND);
  add('waiting_values', 'Values that have been read and wait for their frame.', status.waitingValues);
  add('steps_total', 'Attempts to plan.', totals.steps);
  add('fallbacks_total', 'Steps that kept the previous plan.', totals.fallbacks);
  add('timeouts_total', 'Steps that the time limit cut short.', totals.timeouts);
  add('last_step_seconds', 'How long the latest step took.', status.stepSeconds ?? []);
  add('filled_samples_total', 'Samples for which another value stood in.', totals.filledSamples);
  add('spikes_total', 'Samples that leapt or lay outside their valid range.', totals.spikes);
  add(
    'intake_total',
    'Messages that were rejected, and samples that were repeated, corrected or late.',
    Object.entries(status.intake).map(([outcome, count]) => [{ outcome }, count]),
  );
  add(
    'series_age_seconds',
    'The time since the last usable sample, at the latest frame.',
    status.quality.map(({ series, ageMinutes }) => [{ series }, 60 * ageMinutes]),
  );
  add(
    'undelivered_frames',
    'Frames whose results wait for a sink.',
    status.sinks.map(({ name, waiting }) => [{ sink: name }, waiting]),
  );
  add(
    'sink_up',
    'Whether a sink takes writes.',
    status.sinks.map(({ name, trouble }) => [{ sink: name }, Number(!trouble)]),
  );
  add(
    'dropped_points_total',
    'Points that a sink has rejected.',
    status.sinks.map(({ name, dropped = 0 }) => [{ sink: name }, dropped]),
  );
  add(
    'imbalance_mwh_total',
    'Balancing energy since the run began.',
    Object.entries(totals.imbalanceMwh).flatMap(([schedule, areas]) =>
      Object.entries(areas).map(([area, mwh]): Labelled => [{ schedule, area }, mwh]),
    ),
  );
  add('resident_memory_bytes', 'The memory of the main process.', process.memoryUsage.rss());
  return registry;
}
