// The process that writes a live run's view. It ends with its channel to the twin.
import type { Results } from '../../results/results.js';
import { messageOf } from '../../support/errors.js';
import { lastDayPage } from './last-day.js';
import { type Answer, FRAMES_SHOWN, type Now, type Request } from './messages.js';

const frames: Results[] = [];

function answer(now: Now): Answer {
  try {
    return { page: lastDayPage(frames, now) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

process.on('message', (request: Request) => {
  if ('now' in request) process.send?.(answer(request.now));
  else if (frames.push(request.frame) > FRAMES_SHOWN) frames.shift();
});
