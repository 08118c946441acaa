import { Fn, TerraformCount } from 'cdktf';
import { Command, StatefulMap, StatefulObject, StatefulString } from 'cdktf-stateful';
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

  test.concurrent('a list under count that loses its first item does not lose the object of the second', async () => {
    const space = workspace({ terraform });
    const synth = (...names: string[]) => space.synth((stack) => {
      for (const [id, Kind] of Object.entries({ map: StatefulMap, object: StatefulObject })) {
        const count = TerraformCount.of(names.length);
        new Kind(stack, id, { count, desired: { v: id }, environment: { F: Fn.element(names, count.index) }, ...commands(`${id}.$F`) });
      }
    });
    synth('a', 'b');
    await space.apply();
    synth('b');
    expect(flat((await space.run(APPLY)).output).match(/the plan would delete an object that is still in use/g)).toHaveLength(2);
    expect(['map.a', 'map.b', 'object.a', 'object.b'].filter((file) => !space.exists(file))).toEqual([]);
  });

  test.concurrent('a later resource that adopts the same object with other code cannot delete it', async () => {
    const space = workspace({ terraform });
    const synth = (hasSecond: boolean) => space.synth((stack) => {
      new StatefulObject(stack, 'first', { desired: { v: '1' }, ...commands('thing') });
      if (hasSecond) new StatefulObject(stack, 'second', { desired: { v: '1' }, adoptExisting: true, ...commands('./thing') });
    });
    for (const hasSecond of [false, true]) {
      synth(hasSecond);
      await space.apply();
    }
    synth(false);
    expect(flat((await space.run(APPLY)).output)).toContain('still in use');
    expect(space.exists('thing')).toBe(true);
  });

  test.concurrent('an old name that reads as the value of the new one is not deleted, even with no refresh', async () => {
    const space = workspace({ terraform });
    const synth = (id: string, v: string, file: string) => space.synth((stack) =>
      void new StatefulObject(stack, id, { desired: { v }, ...commands(file), onCreate: Command.shell(`cat > ${file}`) }));
    synth('old', '1', 'thing');
    await space.apply();
    synth('new', '2', './thing');
    await space.runToSuccess([...APPLY, '-target=stateful_object.new']);
    for (const more of [[], ['-refresh=false']]) expect(flat((await space.run([...APPLY, ...more])).output)).toContain('still in use');
    expect(space.exists('thing')).toBe(true);
  });

  test.concurrent('a create after which read gives an empty map or string fails, and no second object is made', async () => {
    const space = workspace({ terraform });
    space.synth((stack) => {
      const onCreate = Command.shell('printf x >> created');
      new StatefulMap(stack, 'map', { desired: { v: '1' }, onRead: Command.shell('echo {}'), onCreate });
      new StatefulString(stack, 'string', { desired: 'text', onRead: Command.shell('true'), onCreate });
    });
    for (const more of [[], [], ['-refresh=false']]) {
      expect(flat((await space.run([...APPLY, ...more])).output)).toMatch(/map: read does not find the object/);
    }
    expect(space.read('created')).toBe('xx');
  });

  test.concurrent('one of two equal objects that have no delete can be removed', async () => {
    const space = workspace({ terraform });
    const synth = (...files: string[]) => space.synth((stack) =>
      files.forEach((file) => new StatefulObject(stack, file, { desired: { v: '1' }, ...commands(file), onDelete: undefined })));
    synth('one', 'other');
    await space.apply();
    synth('one');
    await space.apply();
    expect(space.exists('other')).toBe(true);
  });
});
