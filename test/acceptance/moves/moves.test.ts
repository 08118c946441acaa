import { transformSync } from 'esbuild';
import { refactor, source } from './refactor';
import { usualTools } from '../support';
import { CdktfApp, example } from '../support/cdktf-app';

test.concurrent.each(usualTools())('$name keeps every construct through a rename, a regrouping and a new stack', async ({ terraform }) => {
  const app = new CdktfApp(terraform).installUnpacked();
  app.write('app.js', transformSync(source('app.ts'), { loader: 'ts', format: 'cjs' }).code);
  await refactor(app, [process.execPath, 'app.js']);
});

test.concurrent('the example moves its map', async () => {
  const after = source('../../../examples/refactoring/main.ts');
  const before = after.replace(/^StatefulMoves.*/m, '').replace('\'site\'', '\'web\'');
  const { app, synth, apply } = await example('refactoring', {}, { 'main.ts': before });
  await apply();
  await synth({ 'main.ts': after });
  expect(await apply()).toMatch(/0 added, 1 changed, 0 destroyed[^]*"theme" = "dark"/);
  expect(app.read('settings.log')).toBe('written\n');
});

const program = (body: string) => ({ 'main.ts': `
  import { App, TerraformIterator, TerraformOutput, TerraformStack, TerraformVariable } from 'cdktf';
  import { Command, StatefulMap, StatefulObject, StatefulString } from 'cdktf-stateful';
  const app = new App();
  const stack = new TerraformStack(app, 'refactoring');
  const commands = (NAME) => ({
    environment: { NAME },
    onUpdate: Command.shell('cat > $NAME; echo $NAME >> events'),
    onRead: Command.shell('test -f $NAME || exit 44; cat $NAME'),
    onDelete: Command.shell('rm $NAME; echo delete >> events'),
  });
  ${body}
  app.synth();` });

test.concurrent('a refused create shows the move to write, and that move works', async () => {
  // Terraform destroys a create-first resource only after the update of what depended on it, which waits for the new ones.
  const named = (name: string, moves = ['', '', '']) => program(`
    const lifecycle = { createBeforeDestroy: true };
    const map = new StatefulMap(stack, '${name}_map', { desired: { a: '${name}' }, lifecycle, ...commands('map') });
    const object = new StatefulObject(stack, '${name}_object', { desired: { b: '${name}' }, lifecycle, ...commands('object') });
    const forEach = TerraformIterator.fromList(['${name}']);
    const keyed = new StatefulObject(stack, 'keyed', { desired: { c: '${name}' }, forEach, lifecycle, ...commands('keyed') });
    const grown = new StatefulMap(stack, '${name}_grown', {
      desired: { d: '${name}' }, forEach: ${name === 'new' ? 'forEach' : 'undefined'}, lifecycle, ...commands('grown'),
    });
    stack${moves[2]};
    map${moves[0]};
    object${moves[1]};
    new StatefulObject(stack, 'user', { desired: '${name}', dependsOn: [map, object, keyed, grown] });`);
  const { app, synth, apply } = await example('refactoring', {}, named('old'));
  await apply();
  await synth(named('new'));
  const { output } = await apply().catch((error) => error.result);
  const moves = ['map', 'object'].map((kind) => `moveFromId('stateful_${kind}.old_${kind}')`);
  moves.push('addOverride(\'moved\', [{ from: \'stateful_object.keyed["old"]\', to: \'stateful_object.keyed["new"]\' }])');
  expect(output).toContain('exists already');
  for (const move of moves) expect(output).toContain(move);
  const ofGrown = output.match(/\{ from: '\w+\.old_grown', to: '.*?' \}/g);
  expect([...new Set(ofGrown)]).toHaveLength(3);
  moves[2] = moves[2].replace('}]', `}, ${[...new Set(ofGrown)].join(', ').replaceAll('KEY', 'new')}]`);
  await synth(named('new', moves.map((move) => `.${move}`)));
  expect(await apply()).toContain('moved from stateful_map.old_grown');
  expect(app.read('grown')).toBe('{"d":"new"}');
  expect(['map', 'object', 'keyed'].map((name) => app.read(name))).toEqual(['{"a":"new"}', '{"b":"new"}', '{"c":"new"}']);
  expect(app.read('events')).not.toContain('delete');
});

test.concurrent('moveTo and overrides cover the wiring, and real stays sensitive', async () => {
  const common = `
    const secret = new TerraformVariable(stack, 'secret', { default: 'hush', sensitive: true }).stringValue;
    const plain = new TerraformVariable(stack, 'plain', { default: 'open' }).stringValue;
    const hidden = new StatefulString(stack, 'hidden', { desired: secret, ...commands('hidden') });
    const shown = new StatefulString(stack, 'shown', { desired: plain, ...commands('shown') });
    new TerraformOutput(stack, 'shown_real', { value: shown.real });
    new StatefulMap(stack, 'user', { desired: { copy: hidden.real } });
    const old = new StatefulMap(stack, 'old', { desired: { a: '0', b: 'c' }, ...commands('map') });`;
  const { app, synth, apply, terraform } = await example('refactoring', {}, program(common));
  const first = await apply();
  expect(first).toContain('shown_real = "open"');
  expect(first).not.toContain('hush');
  const events = app.read('events');
  await synth(program(`${common}
    old.moveTo('target', 0);
    const map = new StatefulMap(stack, 'map', { desired: { b: 'c' }, ...commands('map') });
    map.overrideLogicalId('named');
    map.addMoveTarget('target');
    map.addOverride('count', 1);
    map.addOverride('desired.a', '\${count.index}');
    map.addOverride('depends_on', ['stateful_string.shown']);`));
  expect(await apply()).toMatch(/null_resource\.old has moved to null_resource\.named\[0\][^]* 0 added, 1 changed, 0 destroyed/);
  expect(app.read('events')).toBe(events);
  expect(await terraform('show')).toMatch(/"copy" += \(sensitive value\)/);
  await terraform('plan', '-detailed-exitcode');
});
