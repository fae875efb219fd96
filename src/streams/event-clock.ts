import { DAY, floorTo, HOUR, SAMPLE } from '../support/time.js';

/** The time as the samples tell it. */
export interface EventClock {
  /** The latest frame that is believed to have begun. */
  readonly time: number;
  /** Frames further on that samples have claimed since the clock last moved. */
  readonly leaps: readonly number[];
}

/** Claims this close to one another support each other. A feed of quarter hours has twelve within it. */
const NEAR = 3 * HOUR;
const KEPT_LEAPS = 100;

/**
 * A sample of the next frame moves the clock. One further ahead does not, until the feed has gone on from there for
 * three frames, or twelve after a leap of over a day, with nothing arriving at the old time. So a wrong stamp, or a
 * sensor whose clock is wrong, moves nothing, while a feed that resumes after an outage is followed.
 */
export function advanceClock(clock: EventClock, stamp: number): EventClock {
  const time = floorTo(stamp, SAMPLE);
  if (time <= clock.time || clock.leaps.includes(time)) return clock;
  const leaps = [...clock.leaps, time].slice(-KEPT_LEAPS);
  const support = leaps.filter((leap) => leap <= time && leap >= time - NEAR).length;
  const believed = time === clock.time + SAMPLE || support >= (time - clock.time > DAY ? 12 : 3);
  return believed ? { time, leaps: [] } : { ...clock, leaps };
}
