import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { requester } from './request';
import { Host, Server, tool } from './server';
import { freePort } from '../../support/loopback';

export function startPowerDns(): Promise<Server> {
  return Host.serve(async (host) => {
    const lib = tool('powerdns/usr/lib');
    const libraries = path.join(lib, fs.readdirSync(lib).find((name) => name.includes('-linux-'))!);
    const schema = fs.readFileSync(tool('powerdns/usr/share/pdns-backend-sqlite3/schema/schema.sqlite3.sql'));
    execFileSync(tool('powerdns/usr/bin/sqlite3'), ['pdns.db'], { cwd: host.directory, input: schema });
    const [port, token] = [await freePort(), randomUUID()];
    host.spawn(tool('powerdns/usr/sbin/pdns_server'), [
      '--no-config', '--disable-syslog', '--socket-dir=.', `--module-dir=${libraries}/pdns`,
      '--launch=gsqlite3', '--gsqlite3-database=pdns.db', '--gsqlite3-dnssec=yes',
      '--local-address=127.0.0.1', `--local-port=${await freePort()}`,
      '--api=yes', `--api-key=${token}`, '--webserver=yes', '--webserver-address=127.0.0.1', `--webserver-port=${port}`,
      // With these it asks no other host, even for a zone that names one.
      '--security-poll-suffix=', '--primary=no', '--secondary=no', '--query-local-address=127.0.0.1', '--only-notify=',
    ], { LD_LIBRARY_PATH: libraries });
    const [origin, headers] = [`http://127.0.0.1:${port}`, { 'X-API-Key': token }];
    const spec = await host.awaitAnswer(requester(origin, headers), '/api/docs');
    const baseUrl = `${origin}/api/v1`;
    return { baseUrl, token, headers, spec, request: requester(baseUrl, headers) };
  });
}
