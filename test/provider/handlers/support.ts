import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { buildSync } from 'esbuild';
import { Event, Settings } from '../../../provider/settings/settings';
import { Redactor } from '../../../provider/process/redactor';
import { here, never } from '../process/support';

// The provider starts its own file as the host of a module, so it has to be a bundle here too.
const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-host-'));
const outfile = path.join(directory, 'host.js');
buildSync({ entryPoints: [path.join(__dirname, 'host.ts')], bundle: true, platform: 'node', outfile });
export const provider: typeof import('./host') = jest.requireActual(outfile);

afterEach(() => provider.closeWorkers());
afterAll(() => fs.rmSync(directory, { recursive: true }));

/** One attempt, straight on the handler. It gives the result, or the error's message and details, with what was logged. */
export async function attemptOn(settings: Settings, event: Event, { desired = 'thing', signal = never } = {}) {
  const resolver = new provider.CommandResolver(here(), new provider.CodeFiles());
  const handler = provider.handlerFor({ timeout_seconds: 25, ...settings }, resolver, { raw: false, outputs: true, limit: 10_000 });
  let log = '';
  const warnings: string[] = [];
  const attempt = {
    signal,
    redactor: new Redactor(),
    sensitive: settings.sensitive ?? false,
    hide: (text: string) => text,
    log: (text: string) => (log += text),
    warn: (_summary: string, text: string) => warnings.push(text),
  };
  try {
    await handler.prepare?.(attempt);
    return { result: await handler.call(event, { desired }, attempt), log, warnings };
  } catch (error) {
    return { message: error.message, ...error.details, log, warnings };
  }
}

export function write(name: string, content: string | Buffer): string {
  fs.mkdirSync(path.dirname(here(name)), { recursive: true });
  fs.writeFileSync(here(name), content);
  return here(name);
}

export function open(settings: Settings, { signal = never, log = (_text: string): unknown => undefined } = {}) {
  const target = { settings: { working_directory: here(), ...settings }, kind: provider.OBJECT, typeName: 'thing' };
  return provider.openLifecycle(target, { signal, log }).prepare();
}
