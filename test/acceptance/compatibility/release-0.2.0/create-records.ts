import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Workspace } from 'cdktf-stateful/testing';

/** The content of each create record, by the name of its file. */
export type CreateRecords = Record<string, string>;

/** Where release 0.2.0 keeps a workspace's records. A later version must look there too, so this does not use the provider's code. */
function directoryOf(app: Workspace): string {
  const place = [app.stackDirectory, path.join(app.stackDirectory, '.terraform'), 'default', app.path('terraform.tfstate')];
  const digest = createHash('sha256').update(JSON.stringify(place)).digest('hex').slice(0, 32);
  return path.join(app.env.XDG_STATE_HOME!, 'cdktf-stateful/creates', digest);
}

export function readCreateRecords(app: Workspace): CreateRecords {
  const directory = directoryOf(app);
  const names = fs.existsSync(directory) ? fs.readdirSync(directory) : [];
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(directory, name), 'utf8')]));
}

/** The workspace must have its configuration, since that decides where Terraform runs. */
export function writeCreateRecords(app: Workspace, records: CreateRecords): void {
  const directory = directoryOf(app);
  fs.mkdirSync(directory, { recursive: true, mode: 0o700 });
  Object.entries(records).forEach(([name, text]) => fs.writeFileSync(path.join(directory, name), text, { mode: 0o600 }));
}
