import { createHash } from 'node:crypto';
import type { Workspace } from 'cdktf-stateful/testing';
import { madeByHand, MoreConfiguration } from '../../fixtures/release-0.2.0/more';
import { fixture } from '../fixture-files';
import { Machine, Snapshot } from '../machine';

/** Stands for the test server's URL, whose port differs in each run. It is never requested. */
const API_URL = 'http://api.invalid';

const digestOf = (value: unknown, length: number) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, length);

/** State holds a literal `base_url` twice: as it is, and within the digest `creation`. */
function replaceUrl(snapshot: Snapshot, from: string, to: string): Snapshot {
  const creation = (url: string) => digestOf({ handler: { http: { base_url: url } } }, 16);
  return JSON.parse(JSON.stringify(snapshot).replaceAll(from, to).replaceAll(creation(from), creation(to)));
}

/** Release 0.2.0 notes on the machine that a stack has a directory in state. The note's name depends on where the checkout is. */
function directoryNote(app: Workspace): string {
  return `cdktf-stateful/directory.${digestOf([app.stackDirectory, null, null, 'undefined', 'real/directory'], 32)}`;
}

export function moreRecording(configuration: MoreConfiguration): Promise<Snapshot> {
  return fixture(`release-0.2.0/${configuration.name}/applied.json`, async () => {
    const machine = await Machine.start(configuration);
    const { app } = machine;
    machine.configure(['first']);
    for (const [name, type] of Object.entries(configuration.types).filter(([name]) => name.endsWith('_imported'))) {
      app.write(`real/${name}`, JSON.stringify(madeByHand(name)));
      const id = `${name.startsWith('rest') ? '12/' : ''}id-${name}`;
      await app.runToSuccess(['import', '-no-color', '-input=false', `${type}.${name}`, id]);
    }
    await app.apply();
    await app.apply(['-refresh-only']);
    const snapshot = replaceUrl(machine.snapshot(), machine.apiUrl, API_URL);
    if ('directory' in configuration.types) expect(snapshot.journal).toContain(directoryNote(app));
    return { ...snapshot, journal: snapshot.journal.filter((file) => /^cdktf-stateful\/[\da-f]+\//.test(file)) };
  });
}

/** The machine on which release 0.2.0 has applied the configuration. */
export async function openMore(configuration: MoreConfiguration, terraform?: string): Promise<Machine<string>> {
  const recorded = await moreRecording(configuration);
  const machine = await Machine.start(configuration, terraform);
  machine.configure(['first']);
  const notes = 'directory' in configuration.types ? [directoryNote(machine.app)] : [];
  machine.restore({ ...replaceUrl(recorded, API_URL, machine.apiUrl), journal: [...recorded.journal, ...notes] });
  return machine;
}
