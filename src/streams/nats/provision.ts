// New streams and buckets, within what the cluster and the account allow.
import { ServiceError } from '../../support/errors.js';
import type { Link } from './connection.js';
import { apiCode, isFull, REFUSAL } from './refusals.js';

export interface Size {
  readonly replicas: number;
  /** -1 is no limit. */
  readonly maxBytes: number;
}

/** Three outlast the loss of one node. */
const REPLICAS = 3;
const [LEAST_BYTES, MOST_BYTES] = [2 ** 20, 2 ** 32];

/** A quarter of the account's storage, so that the stream, its bucket and others' fit side by side. */
async function allowance(link: Link, replicas: number): Promise<number> {
  const account = await link.persist('give the limits of the account', () => link.manager.getAccountInfo());
  const { limits } = account.tiers?.[replicas > 1 ? 'R3' : 'R1'] ?? account;
  const { max_storage: all, storage_max_stream_bytes: each } = limits;
  return Math.floor(Math.min(MOST_BYTES, ...[all / (4 * replicas), each].filter((bytes) => bytes > 0)));
}

async function sized<Made>(
  link: Link,
  what: string,
  make: (size: Size) => Promise<Made>,
  replicas: number,
): Promise<Made> {
  for (let maxBytes = -1; ; ) {
    const made = await link.persist(what, () =>
      make({ replicas, maxBytes }).catch((cause: unknown) => {
        const full = isFull(cause);
        if (maxBytes < 0 ? apiCode(cause) === REFUSAL.maxBytesRequired : full && maxBytes > LEAST_BYTES)
          return;
        throw full ? new ServiceError(`NATS could not ${what}: it has no room left`, { cause }) : cause;
      }),
    );
    if (made === undefined) {
      maxBytes = maxBytes < 0 ? await allowance(link, replicas) : Math.floor(maxBytes / 2);
      continue;
    }
    if (maxBytes > 0) link.log.warn({ maxBytes }, `the account needs a limit on size to ${what}`);
    return made;
  }
}

/** Calls `make` with the first size that NATS accepts: with replicas on a cluster, and limited only if it must be. */
export function provision<Made>(
  link: Link,
  what: string,
  make: (size: Size) => Promise<Made>,
  replicas = link.clustered ? REPLICAS : 1,
): Promise<Made> {
  return sized(link, what, make, replicas).catch((error: unknown) => {
    if (replicas === 1 || !(error instanceof ServiceError) || apiCode(error.cause) === undefined) throw error;
    return sized(link, what, make, 1);
  });
}

/** Says so if a stream on a cluster stops whenever one node does. */
export async function warnIfAlone(link: Link, stream: string): Promise<void> {
  if (!link.clustered) return;
  const { config, cluster } = await link.streamInfo(stream);
  if (cluster?.name && config.num_replicas < REPLICAS)
    link.log.warn(
      { stream, replicas: config.num_replicas, cure: `nats stream edit ${stream} --replicas ${REPLICAS}` },
      'the stream has too few replicas to outlast a node, so work will wait while that is down',
    );
}
