// Runs a command with a new server: `node scripts/run-app.mjs test/field/serve.ts SERVER COMMAND...`.
// The command gets SERVER_URL, SERVER_TOKEN, SERVER_HEADER, SERVER_SPEC (a file) and, for TLS, SERVER_CA.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { SERVERS } from './servers';

async function main(name: string, command: string, ...args: string[]): Promise<void> {
  if (!(name in SERVERS) || !command) throw new Error(`Give one of ${Object.keys(SERVERS).join(', ')}, and then a command.`);
  const server = await SERVERS[name as keyof typeof SERVERS]();
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-spec-'));
  try {
    const spec = path.join(directory, server.spec.startsWith('{') ? 'spec.json' : 'spec.yaml');
    fs.writeFileSync(spec, server.spec);
    const header = Object.entries(server.headers)[0].join(': ');
    const { baseUrl, token, caFile } = server;
    const env = { SERVER_URL: baseUrl, SERVER_TOKEN: token, SERVER_HEADER: header, SERVER_SPEC: spec, SERVER_CA: caFile };
    const child = spawn(command, args, { stdio: 'inherit', env: { ...process.env, ...env } });
    for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal));
    process.exitCode = (await once(child, 'exit'))[0] ?? 1;
  } finally {
    await server.stop();
    fs.rmSync(directory, { recursive: true });
  }
}

main(...process.argv.slice(3) as [string, string]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
