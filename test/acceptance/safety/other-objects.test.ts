import { Command, StatefulMap, StatefulObject } from 'cdktf-stateful';
import { usualTools, workspace } from '../support';
import { flat } from '../support/objects';

/* A read that finds an object is not enough: it may be somebody else's. */

const commands = (file: string, ifMissing = 'exit 44') => ({
  onRead: Command.shell(`if [ -f ${file} ]; then cat ${file}; else ${ifMissing}; fi`),
  onUpdate: Command.shell(`cat > ${file}`),
  onDelete: Command.shell(`rm ${file}`),
});
const APPLY = ['apply', '-auto-approve', '-no-color'];
const THEIRS = '{"v":"theirs"}';

describe.each(usualTools())('with $name', ({ terraform }) => {
  test.concurrent('new options under which read finds another object, or an empty value, are refused', async () => {
    const space = workspace({ terraform, files: { 'map.b': THEIRS, 'object.b': THEIRS } });
    const synth = (name: string) => space.synth((stack) => {
      const props = { desired: { v: '1' }, environment: { F: name } };
      new StatefulMap(stack, 'map', { ...props, ...commands('map.$F') });
      new StatefulObject(stack, 'object', { ...props, ...commands('object.$F') });
      new StatefulObject(stack, 'empty', { ...props, ...commands('empty.$F', 'echo {}') });
    });
    synth('a');
    await space.apply();
    synth('b');
    const output = flat((await space.run(APPLY)).output);
    expect(output).toMatch(/map: read finds another object/);
    expect(output).toMatch(/object: read finds another object/);
    expect(output).toMatch(/empty: read does not find the object with the new code/);
    await space.destroy();
    expect(['map.b', 'object.b'].map((file) => space.read(file))).toEqual([THEIRS, THEIRS]);
    expect(['map.a', 'object.a', 'empty.a', 'empty.b'].filter((file) => space.exists(file))).toEqual([]);
  });

  test.concurrent('a create does not overwrite an object that has the desired keys and others', async () => {
    const content = '{"v":"1","theirs":"precious"}';
    const space = workspace({ terraform, files: { thing: content } });
    const synth = (adoptExisting: boolean) => space.synth((stack) =>
      void new StatefulObject(stack, 'it', { desired: { v: '1' }, adoptExisting, ...commands('thing') }));
    synth(false);
    expect(flat((await space.run(APPLY)).output)).toMatch(/exists already, with another value.*theirs/);
    synth(true);
    await space.apply();
    expect(space.read('thing')).toBe(content);
  });

  test.concurrent('a resource that once found an equal object does not stand in the way of deleting others', async () => {
    const space = workspace({ terraform, files: { found: '{"v":"1"}' } });
    const synth = (...files: string[]) => space.synth((stack) =>
      files.forEach((file) => new StatefulObject(stack, file, { desired: { v: '1' }, ...commands(file) })));
    synth('found');
    await space.apply();
    synth('found', 'other');
    await space.apply();
    synth('found');
    await space.apply();
    expect([space.exists('found'), space.exists('other')]).toEqual([true, false]);
  });
});
