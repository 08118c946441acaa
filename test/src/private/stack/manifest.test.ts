import * as fs from 'node:fs';
import * as path from 'node:path';
import { App, Fn, TerraformStack } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { MANIFEST_FILE, ManifestEntry, TOKEN_PLACEHOLDER } from '../../../../provider/settings/manifest';
import { object, text } from '../../../support/schemas';
import { newStack } from '../../support';

const run = Command.shell('true');
const token = () => Fn.upper('a');

function manifestOf(define: (stack: TerraformStack) => void): Record<string, { settings?: unknown; desired?: unknown }> {
  const stack = newStack();
  define(stack);
  const app = App.of(stack);
  app.synth();
  const entries: ManifestEntry[] = JSON.parse(fs.readFileSync(path.join(app.outdir, 'stacks', 'test', MANIFEST_FILE), 'utf8'));
  return Object.fromEntries(entries.map(({ addresses, settings, desired }) =>
    [addresses[0], { settings, desired: desired && JSON.parse(desired) }]));
}

test('the manifest has the literal parts of desired, but only for a map or string that has a read', () => {
  const manifest = manifestOf((stack) => {
    new StatefulMap(stack, 'map', { desired: { a: 'b', c: token() }, onRead: run });
    new StatefulMap(stack, 'blind', { desired: { a: 'b' }, onDelete: run });
    new StatefulObject(stack, 'object', { desired: { a: 1 }, onRead: run });
  });
  expect(manifest['stateful_map.map'].desired).toEqual({ a: 'b', c: TOKEN_PLACEHOLDER });
  expect(manifest['stateful_map.blind']).toEqual({ settings: expect.objectContaining({ on_delete: 'true' }) });
  expect(manifest['stateful_object.object']).toEqual({ settings: expect.objectContaining({ on_read: 'true' }) });
});

test('a type has its settings there only if they hold tokens', () => {
  const schema = object({ fullName: text, zone: text });
  expect(manifestOf((stack) => {
    const environment = { STAGE: 'prod', HOST: token() };
    const user = new ResourceType(stack, 'user', { schema, handler: Handler.fromCommands({ onDelete: run }), environment });
    new ResourceType(stack, 'note', { schema, handler: Handler.fromCommands({ onUpdate: run }) });
    new StatefulResource(stack, 'ann', { resourceType: user, desired: { fullName: 'Ann', zone: token() } });
  })).toEqual({
    stateful_user: { settings: { on_delete: { shell: 'true' }, environment: { STAGE: 'prod', HOST: TOKEN_PLACEHOLDER } } },
  });
});
