import type { Notice } from '../scenario/notices.js';
import type { Order } from '../scenario/orders.js';
import type { Outage } from '../scenario/outages.js';
import type { Cut } from '../scenario/system.js';

export interface Measurement {
  readonly value: number;
  /** It stands in for a value that is missing. It is scored, but no forecast learns from it. */
  readonly filled?: boolean;
  /** It stands in across a gap that is known to be long, and is not scored. */
  readonly gap?: boolean;
  /** Of load that came finer: the values over equal parts of the sample, in order. */
  readonly parts?: readonly number[];
}

export interface SampleEvent extends Measurement {
  readonly type: 'sample';
  /** The position in `scenario.series`. */
  readonly series: number;
  readonly time: number;
}

/** The operator's forecast of one series, issued at `time`: the means over steps of one length. */
export interface ForecastEvent {
  readonly type: 'forecast';
  readonly series: number;
  readonly time: number;
  readonly from: number;
  readonly step: number;
  readonly values: readonly number[];
}

/** A reservoir's measured volume at an instant, in Mm³. */
export interface VolumeEvent {
  readonly type: 'volume';
  /** The position among the reservoirs. */
  readonly plant: number;
  readonly time: number;
  readonly value: number;
}

/** Cuts that replace all earlier ones from `time` on. */
export interface CutsEvent {
  readonly type: 'cuts';
  readonly time: number;
  readonly cuts: readonly Cut[];
}

/** A notice of an outage, given at `time`. */
export interface OutageEvent extends Pick<Notice<Outage>, 'unit' | 'from' | 'to' | 'maxMw' | 'cancelled'> {
  readonly type: 'outage';
  readonly time: number;
}

/** An order, or the latest word on one, given at `time`. */
export interface OrderEvent extends Omit<Notice<Order>, 'announced' | 'withdrawn'> {
  readonly type: 'order';
  readonly time: number;
}

/** News for which no frame waits. It reaches the twin with the first frame that begins at or after its time. */
export type Update = ForecastEvent | VolumeEvent | CutsEvent | OutageEvent | OrderEvent;

export type DataEvent = SampleEvent | Update;

/** Says that it is now `time`, and that everything sent so far has been passed on. */
export interface ClockEvent {
  readonly type: 'clock';
  readonly time: number;
}

export type StreamEvent = DataEvent | ClockEvent;

/** All series over one 5-minute sample, in the order of `scenario.series`. */
export interface Frame {
  readonly time: number;
  readonly measurements: readonly (Measurement | undefined)[];
  /** Oldest first. */
  readonly updates: readonly Update[];
  /** Samples of frames that had closed. They are too late to be scored, but not to be learned from. */
  readonly late: readonly SampleEvent[];
}
