// Which of NATS's errors waiting can cure. The numbers are those of nats-server's errors.json.
import { ErrorCode, NatsError } from 'nats';

export const REFUSAL = {
  accountFull: 10002,
  noPeers: 10005,
  noConsumer: 10014,
  noResources: 10023,
  tooManyConsumers: 10026,
  noMessage: 10037,
  storageFull: 10047,
  tooLarge: 10054,
  nameInUse: 10058,
  noStream: 10059,
  wrongRevision: 10071,
  notStored: 10077,
  maxBytesRequired: 10113,
} as const;

/** JetStream's own number for a refusal. */
export function apiCode(error: unknown): number | undefined {
  return error instanceof NatsError ? error.api_error?.err_code : undefined;
}

/** An error in the form of JetStream's own, for one that the client finds out by itself. */
export function refusal(status: number, number: number, description: string): NatsError {
  return Object.assign(new NatsError(description, String(status)), {
    api_error: { code: status, err_code: number, description },
  });
}

const NO_ROOM: readonly unknown[] = [REFUSAL.accountFull, REFUSAL.noResources, REFUSAL.storageFull];

/** Whether the stream, the account or the server lacks room. */
export function isFull(error: unknown): error is NatsError {
  if (apiCode(error) !== REFUSAL.notStored) return NO_ROOM.includes(apiCode(error));
  return /maximum (bytes|messages) exceeded/.test(reasonOf(error as NatsError));
}

/** Lets one refusal stand for "nothing", as in `request.catch(unless(REFUSAL.noMessage))`. */
export function unless(code: number): (error: unknown) => undefined {
  return (error) => {
    if (apiCode(error) !== code) throw error;
  };
}

export function isUnanswered(error: unknown): boolean {
  return error instanceof NatsError && error.code === ErrorCode.NoResponders && !error.api_error;
}

/** Busy, in conflict with a write that is under way, or unavailable. */
const PASSING_STATUS = [408, 409, 429, 503];
/** Those that pass, although their status does not say so. */
const PASSING = [
  // The cluster is not active, has not placed the stream yet, or has just changed its leader.
  ...[10006, 10007, 10009],
  // The stream or the consumer is on a node that is down.
  ...[10118, 10119, 10194, 10195],
  // An earlier attempt at the same write is still under way.
  10164,
  // Room comes when messages or consumers expire.
  ...[REFUSAL.accountFull, REFUSAL.tooManyConsumers],
];
/** No JetStream for this account, or not the kind that was asked for. */
const DISABLED = [10010, 10035, 10036, 10039];
/** A node that is starting or stopping says these too. */
const DOUBTFUL = [...DISABLED, REFUSAL.noStream, REFUSAL.noPeers];
const PASSING_IN_CLIENT: readonly string[] = [
  ErrorCode.Timeout,
  ErrorCode.NoResponders,
  ErrorCode.Disconnect,
  ErrorCode.JetStream409,
  ErrorCode.JetStreamIdleHeartBeat,
];

/** A `doubtful` error is final once it has stood for a while. */
export function prospectOf({ code, api_error: answer }: NatsError): 'passing' | 'doubtful' | 'final' {
  if (!answer) return PASSING_IN_CLIENT.includes(code) ? 'passing' : 'final';
  const { code: status, err_code: number = 0 } = answer;
  if (DOUBTFUL.includes(number)) return 'doubtful';
  return PASSING.includes(number) || PASSING_STATUS.includes(status) ? 'passing' : 'final';
}

/** In words, where the client gives a bare number. */
export function reasonOf(error: NatsError): string {
  if (isUnanswered(error)) return 'no server answers for it';
  return error.code === ErrorCode.Timeout
    ? 'no answer in time'
    : (error.api_error?.description ?? error.message);
}
