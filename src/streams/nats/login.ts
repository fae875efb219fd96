import { existsSync } from 'node:fs';
import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import { type ConnectionOptions, credsAuthenticator, nkeyAuthenticator } from 'nats';
import { ServiceError } from '../../support/errors.js';
import { readText } from '../../support/text-file.js';

export const NATS_SECRETS = 'NATS_CREDS, NATS_NKEY, NATS_TOKEN, or NATS_USER and NATS_PASSWORD';

/** The text that a variable holds, or that of the file it names. An error shows neither. */
function contents(variable: string, looksRight: RegExp, what: string): string | undefined {
  const value = process.env[variable];
  if (!value) return undefined;
  let text = value;
  try {
    if (existsSync(value)) text = readText(value).text;
  } catch {
    text = '';
  }
  if (looksRight.test(text)) return text;
  throw new ServiceError(`${variable} must be the path of a readable ${what}, or its contents`);
}

/** The client checks a server that was given by its address as if it were `localhost`. This checks the address. */
function identityCheck(servers: readonly URL[]): typeof checkServerIdentity {
  const hosts = servers.map(({ hostname }) => hostname.replace(/^\[|\]$/g, ''));
  const addresses = hosts.filter((host) => isIP(host));
  return (host, certificate) => {
    if (host !== 'localhost' || addresses.length === 0) return checkServerIdentity(host, certificate);
    // A certificate for localhost is good for loopback.
    const local = hosts.some((name) => /^(localhost|127\.[\d.]+|::1)$/.test(name)) ? [host] : [];
    const errors = [...addresses, ...local].map((name) => checkServerIdentity(name, certificate));
    return errors.includes(undefined) ? undefined : errors[0];
  };
}

/** The login and the TLS settings in the environment. A `tls:` address insists on TLS even without any. */
export function loginOptions(servers: readonly URL[]): ConnectionOptions {
  const { NATS_TOKEN, NATS_USER, NATS_PASSWORD } = process.env;
  const [ca, cert, key] = ['NATS_CA', 'NATS_CERT', 'NATS_KEY'].map((name) =>
    contents(name, /-----BEGIN/, 'PEM file'),
  );
  if ((cert === undefined) !== (key === undefined))
    throw new ServiceError('NATS_CERT and NATS_KEY go together; set both');
  const secure = ca || cert || servers.some(({ protocol }) => protocol === 'tls:');
  const tls = secure ? { tls: { ca, cert, key, checkServerIdentity: identityCheck(servers) } } : {};
  const creds = contents('NATS_CREDS', /-----BEGIN/, '.creds file');
  if (creds) return { ...tls, authenticator: credsAuthenticator(Buffer.from(`${creds.trim()}\n`)) };
  const seed = contents('NATS_NKEY', /^\s*SU[A-Z2-7]+\s*$/, 'user seed');
  if (seed) return { ...tls, authenticator: nkeyAuthenticator(Buffer.from(seed.trim())) };
  return {
    ...tls,
    token: NATS_TOKEN || undefined,
    user: NATS_USER || undefined,
    pass: NATS_PASSWORD || undefined,
  };
}
