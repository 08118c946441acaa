import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { buildSync } from 'esbuild';
import { Settings } from '../../../provider/core/settings';
import { here, never } from '../process/support';

// The provider starts its own file as the host of a module, so it has to be a bundle here too.
const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-host-'));
const outfile = path.join(directory, 'host.js');
buildSync({ entryPoints: [path.join(__dirname, 'host.ts')], bundle: true, platform: 'node', outfile });
export const provider: typeof import('./host') = jest.requireActual(outfile);

afterEach(() => provider.closeWorkers());
afterAll(() => fs.rmSync(directory, { recursive: true }));

export function write(name: string, content: string | Buffer): string {
  fs.mkdirSync(path.dirname(here(name)), { recursive: true });
  fs.writeFileSync(here(name), content);
  return here(name);
}

export function open(settings: Settings, { signal = never, log = (_text: string): unknown => undefined } = {}) {
  const target = { settings: { working_directory: here(), ...settings }, kind: provider.OBJECT, typeName: 'thing' };
  return provider.openLifecycle(target, { signal, log }).prepare();
}
