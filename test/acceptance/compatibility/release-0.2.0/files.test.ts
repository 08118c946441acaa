import { openMore } from './more-recorder';
import { MORE_CONSTRUCTS } from '../../fixtures/release-0.2.0/more';
import { usualTools } from '../../support';
import { flat } from '../../support/objects';
import type { Machine } from '../machine';

const target = (...names: string[]) => names.map((name) => `-target=stateful_object.${name}`);
const failure = (run: Promise<unknown>) => run.then(() => '', (error) => flat(error.result.output));
const inDirectory = (machine: Machine<string>) => Object.keys(machine.realFiles()).filter((file) => file.startsWith('directory/'));

describe.each(usualTools())('with $name, state that 0.2.0 wrote', ({ terraform }) => {
  test('keeps a file that was added to a directory, and then removes those that have left the source', async () => {
    const machine = await openMore(MORE_CONSTRUCTS, terraform);
    const { app } = machine;
    app.write('real/directory/upload.png', 'theirs');
    expect(await failure(app.destroy(target('directory')))).toContain('delete would remove them: "upload.png".');
    expect(inDirectory(machine)).toEqual(['directory/index.html', 'directory/pages/first.html', 'directory/upload.png']);

    app.remove('real/directory/upload.png');
    app.write('real/directory/pages/first.html', 'edited');
    machine.configure(['second']);
    await app.apply(target('directory'));
    expect(inDirectory(machine)).toEqual(['directory/index.html', 'directory/pages/second.html']);
  });

  test('keeps a file that was added to a directory whose source has changed too', async () => {
    const machine = await openMore(MORE_CONSTRUCTS, terraform);
    const { app } = machine;
    app.write('real/directory/upload.png', 'theirs');
    app.remove(`${app.stackDirectory}/.stateful/code`);
    machine.configure(['second']);
    expect(await failure(app.apply(target('directory')))).toMatch(/state does not say which .*"upload.png"/);
    expect(app.read('real/directory/upload.png')).toBe('theirs');

    app.remove('real/directory/upload.png');
    await app.apply(target('directory', 'file_sensitive'));
    expect(inDirectory(machine)).toEqual(['directory/index.html', 'directory/pages/second.html']);
    // A sensitive file gets its new default mode when it is next written.
    expect(machine.snapshot().modes).toMatchObject({ file_sensitive: '600', file: '644' });
  });
});
