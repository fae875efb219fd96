import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createAccount,
  createOperator,
  createUser,
  encodeAccount,
  encodeOperator,
  encodeUser,
  fmtCreds,
} from 'nats-jwt';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../support/cli.js';
import { scratch, writeFiles } from '../support/files.js';
import { startNats } from '../support/servers.js';
import { fullScenario } from '../support/shadow.js';

const scenario = fullScenario('login', { hours: 2, span: [-1, 2] });

async function serverWith(config) {
  const nats = await startNats(['-js', '-c', join(writeFiles({ 'nats.conf': config }), 'nats.conf')]);
  onTestFinished(() => nats.stop());
  return nats.url;
}

const publish = (url, env) => cli(['publish', scenario, '--nats', url], env);
const shadow = (url, env) =>
  cli(
    [
      'shadow',
      scenario,
      '--nats',
      url,
      '--clock',
      'events',
      '--listen',
      'off',
      '--until',
      '2024-01-15T00:15',
    ],
    env,
  );
const done = { status: 0, stderr: expect.not.stringMatching(/Error/) };
const refused = (message) => ({ status: 1, stderr: expect.stringMatching(message) });

test('TLS with a private authority and a client certificate', { tags: 'slow' }, async () => {
  const folder = scratch();
  for (const name of ['server', 'client']) {
    const subject = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'];
    const key = [
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:prime256v1',
      '-nodes',
      '-keyout',
      `${name}.key`,
    ];
    execFileSync('openssl', ['req', '-x509', ...key, ...subject, '-out', `${name}.pem`], {
      cwd: folder,
      stdio: 'pipe',
    });
  }
  const url = (
    await serverWith(
      `tls { cert_file: "${folder}/server.pem", key_file: "${folder}/server.key", ca_file: "${folder}/client.pem", verify: true }`,
    )
  ).replace('nats:', 'tls:');
  const env = {
    NATS_CA: join(folder, 'server.pem'),
    NATS_CERT: join(folder, 'client.pem'),
    NATS_KEY: readFileSync(join(folder, 'client.key'), 'utf8'),
  };
  expect([await publish(url, env), await shadow(url, env)]).toMatchObject([done, done]);
  expect(await publish(url, { ...env, NATS_CA: '' })).toMatchObject(refused(/self.signed certificate/));
  expect(await publish(url.replace('127.0.0.1', 'localhost'), env)).toMatchObject(refused(/does not match/));
  expect(await publish(url, { ...env, NATS_KEY: '' })).toMatchObject(
    refused(/NATS_CERT and NATS_KEY go together/),
  );
  expect(await publish((await serverWith('')).replace('nats:', 'tls:'), env)).toMatchObject(refused(/tls/i));
});

test('a .creds file, which is never shown', { tags: 'slow' }, async () => {
  const [operator, system, account, user] = [
    createOperator(),
    createAccount(),
    createAccount(),
    createUser(),
  ];
  const limits = { conn: -1, subs: -1, data: -1, payload: -1, wildcards: true };
  const jetstream = { mem_storage: -1, disk_storage: -1, streams: -1, consumer: -1 };
  const url = await serverWith(`
    operator: ${await encodeOperator('o', operator)}
    system_account: ${system.getPublicKey()}
    resolver: MEMORY
    resolver_preload: {
      ${system.getPublicKey()}: ${await encodeAccount('s', system, { limits }, { signer: operator })}
      ${account.getPublicKey()}: ${await encodeAccount('a', account, { limits: { ...limits, ...jetstream } }, { signer: operator })}
    }`);
  const creds = Buffer.from(fmtCreds(await encodeUser('u', user, account), user)).toString();
  const seed = Buffer.from(user.getSeed()).toString();
  const runs = [
    await publish(url, {
      NATS_CREDS: join(writeFiles({ 'u.creds': creds.replaceAll('\n', '\r\n') }), 'u.creds'),
    }),
    await shadow(url, { NATS_CREDS: creds }),
    await publish(url, { NATS_CREDS: seed }),
    await publish(url, {}),
  ];
  expect(runs).toMatchObject([done, done, refused(/NATS_CREDS must be/), refused(/refused the login/)]);
  expect(JSON.stringify(runs)).not.toContain(seed);
});

test("an NKey, and a user with no more than the runbook's permissions", { tags: 'slow' }, async () => {
  const key = createUser();
  const allowed = /^publish: (\[.*\])$/m
    .exec(readFileSync('docs/guides/operations.md', 'utf8'))[1]
    .replaceAll('NAME', 'login');
  const url = await serverWith(`authorization { users: [
    { nkey: ${key.getPublicKey()} }
    { user: twin, password: sesame, permissions: { publish: ${allowed}, subscribe: ["_INBOX.>"] } }
    { user: reader, password: sesame, permissions: { publish: ["$JS.>"] } }
  ] }`);
  expect(await publish(url, { NATS_NKEY: Buffer.from(key.getSeed()).toString() })).toMatchObject(done);
  expect(await shadow(url, { NATS_USER: 'twin', NATS_PASSWORD: 'sesame' })).toMatchObject(done);
  expect(await shadow(url, { NATS_USER: 'reader', NATS_PASSWORD: 'sesame' })).toMatchObject(
    refused(/Permissions Violation/),
  );
});
