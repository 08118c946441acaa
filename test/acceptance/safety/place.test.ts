import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformStack, TerraformVariable } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { usualTools, workspace } from '../support';
import { flat } from '../support/objects';
import { object, text } from '../../support/schemas';

/* What says where an object is, apart from its value. Each object is the file STAGE.NAME in the app's directory. */

const SCRIPT = `f=\${STAGE:-staging}.$NAME
case $STATEFUL_EVENT in read) [ -f $f ] || exit 44; cat $f ;; delete) rm $f ;; *) cat > $f ;; esac`;
const FILES = { 'staging/x.sh': `#!/bin/sh\nSTAGE=staging\n${SCRIPT}`, 'prod/x.sh': `#!/bin/sh\nSTAGE=prod\n${SCRIPT}` };
const KINDS = ['map', 'object', 'typed'] as const;

function add(stack: TerraformStack, purpose: string, command: Command, variables: object = {}, kinds: readonly string[] = KINDS): void {
  const commands = { onRead: command, onUpdate: command, onDelete: command };
  for (const kind of kinds) {
    const name = `${kind}_${purpose}`;
    const [desired, environment] = [{ name }, { NAME: name, ...variables }];
    if (kind === 'map') new StatefulMap(stack, name, { desired, environment, ...commands });
    if (kind === 'object') new StatefulObject(stack, name, { desired, environment, ...commands });
    if (kind !== 'typed') continue;
    const type = { typeName: name, schema: object({ name: text }), handler: Handler.fromCommands(commands), environment };
    new StatefulResource(stack, name, { resourceType: new ResourceType(stack, `${name}-type`, type), desired });
  }
}

const named = (stage: string, purpose: string) => KINDS.map((kind) => `${stage}.${kind}_${purpose}`);

describe.each(usualTools())('with $name', ({ terraform }) => {
  /** Applies both stages, and leaves staging selected with the synth of prod. */
  async function twoStages(define: (stack: TerraformStack, stage: string) => void) {
    const space = workspace({ terraform, files: FILES });
    for (const stage of ['staging', 'prod']) {
      space.synth((stack) => define(stack, stage));
      await space.runToSuccess(['workspace', 'new', stage]);
      await space.apply();
    }
    await space.runToSuccess(['workspace', 'select', 'staging']);
    return { space, objects: () => fs.readdirSync(space.directory).filter((name) => /^(staging|prod)\./.test(name)).sort() };
  }

  test.concurrent('a destroy runs no variable and no script that only the other stage has', async () => {
    const { space, objects } = await twoStages((stack, stage) => {
      add(stack, 'variable', Command.shell(SCRIPT), stage === 'prod' ? { STAGE: 'prod' } : {});
      add(stack, 'script', Command.script(`${stage}/x.sh`));
    });
    const prod = [...named('prod', 'script'), ...named('prod', 'variable')].sort();

    // State has no copy of a type's script, so that delete is refused.
    const { output } = await space.run(['destroy', '-auto-approve', '-no-color']);
    expect(flat(output)).toMatch(/typed_script: delete was not run.*may be for another stage/);
    expect(objects()).toEqual([...prod, 'staging.typed_script']);

    space.synth((stack) => add(stack, 'script', Command.script('staging/x.sh')));
    await space.destroy();
    expect(objects()).toEqual(prod);
  });

  test.concurrent('a stage in the provider block or in a variable stays out of state, and a destroy with another is refused', async () => {
    const define = (stack: TerraformStack, stage: string) => {
      const variable = (name: string, value: string) => new TerraformVariable(stack, name, { default: value, sensitive: true }).stringValue;
      new StatefulProvider(stack, 'stateful', { environment: { STAGE: stage, TOKEN: variable('token', 'the-long-token') } });
      add(stack, 'provider', Command.shell(SCRIPT));
      add(stack, 'value', Command.shell(SCRIPT), { STAGE: variable('stage', stage) }, ['typed']);
    };
    const { space, objects } = await twoStages(define);
    const prod = [...named('prod', 'provider'), 'prod.typed_value'];
    const both = [...prod, ...prod.map((name) => name.replace('prod', 'staging'))];
    expect(objects()).toEqual(both);
    expect(JSON.stringify(space.state())).not.toContain('the-long-token');

    const refused = await space.run(['destroy', '-auto-approve', '-no-color']);
    expect([refused.output.match(/delete was not run/g)?.length, objects()]).toEqual([4, both]);

    // The provider reads the map itself, as the helper does not have its variables.
    space.synth((stack) => define(stack, 'staging'));
    space.write('staging.map_provider', '{"name":"edited"}');
    await space.apply();
    expect(JSON.parse(space.read('staging.map_provider'))).toEqual({ name: 'map_provider' });
    expect((await space.plan()).actions).toEqual({});

    await space.destroy();
    expect(objects()).toEqual(prod);
  });

  test.concurrent('a new provider environment is recorded once read finds the object with it', async () => {
    const space = workspace({ terraform });
    const synth = (environment: Record<string, string>) => space.synth((stack) => {
      new StatefulProvider(stack, 'stateful', { environment });
      add(stack, 'thing', Command.shell(SCRIPT));
    });
    synth({ LEVEL: 'info' });
    await space.apply();

    synth({ STAGE: 'other' });
    const { output } = await space.run(['apply', '-auto-approve', '-no-color']);
    expect(output.match(/read does not find the object/g)).toHaveLength(3);

    synth({ LEVEL: 'debug' });
    await space.apply();
    await space.destroy();
    expect(fs.readdirSync(space.directory).filter((name) => name.endsWith('_thing'))).toEqual([]);
  });

  test.concurrent('a stack that was copied away from its app is refused, and a moved checkout is not', async () => {
    const space = workspace({ terraform });
    space.synth((stack) => add(stack, 'thing', Command.shell(SCRIPT)));
    await space.apply();

    const copy = space.path('copy');
    fs.cpSync(space.stackDirectory, copy, { recursive: true, verbatimSymlinks: true });
    const chdir = `-chdir=${path.relative(space.stackDirectory, copy)}`;
    const state = `-state=${space.path('terraform.tfstate')}`;
    for (const refresh of ['true', 'false']) {
      const { output } = await space.run([chdir, 'destroy', '-auto-approve', '-no-color', `-refresh=${refresh}`, state]);
      expect(flat(output)).toMatch(/(whether the stack is inside its app.*){3}/);
    }
    expect(named('staging', 'thing').filter((name) => space.exists(name))).toHaveLength(3);

    const moved = space.copy();
    try {
      moved.synth((stack) => add(stack, 'thing', Command.shell(SCRIPT)));
      await moved.destroy();
      expect(named('staging', 'thing').filter((name) => moved.exists(name))).toEqual([]);
    } finally {
      await moved.dispose();
    }
  });
});
