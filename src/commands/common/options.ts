import type { Plan } from '../../plan/plan.js';
import { name } from '../../scenario/fields.js';
import { InputError } from '../../support/errors.js';
import type { Log } from '../../support/log.js';
import { SAMPLE } from '../../support/time.js';
import type { TwinSettings } from '../../twin/pipeline.js';

export type { SearchTrace } from '../../twin/replan.js';

export interface RunOptions extends TwinSettings {
  /** The folder for files. None are written without it. */
  readonly out?: string;
  /** The `run` tag. By default the command and the time, so that no run overwrites another's points. */
  readonly run?: string;
  /** InfluxDB's URL. Nothing is written there without it. */
  readonly influx?: string;
  readonly bucket?: string;
  readonly org?: string;
  readonly log?: Log;
  readonly onProgress?: (done: number, total?: number) => void;
  /** Gets each schedule's plan from `solve`, or its dispatch from `replay`. */
  readonly onPlans?: (plans: ReadonlyMap<string, Plan>) => void;
  /** Ends the run after the step under way, with all that was computed delivered. */
  readonly signal?: AbortSignal;
}

export function checkName(flag: string, text: string): string {
  const { error } = name.safeParse(text);
  if (error) throw new InputError(`${flag} ${error.issues[0].message}`);
  return text;
}

/** Says that all before `done` is done. */
export function reportProgress({ onProgress }: RunOptions, start: number, done: number, to: number): void {
  onProgress?.((Math.min(done, to) - start) / SAMPLE, to < Infinity ? (to - start) / SAMPLE : undefined);
}
