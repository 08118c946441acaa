import * as fs from 'node:fs';
import * as path from 'node:path';
import { ROOT, scratchDirectory, tool, workspace } from '../support';
import { CdktfApp } from '../support/cdktf-app';

const MAIN = `import { App, TerraformStack } from 'cdktf';
import { Command, Handler, StatefulMap, StatefulObject } from 'cdktf-stateful';

const app = new App();
const stack = new TerraformStack(app, 'one');
const desired = { text: 'é' };
new StatefulMap(stack, 'map', {
  desired,
  onUpdate: Command.shell('cat > map.json'),
  onRead: Command.shell('cat map.json || exit 44'),
  onDelete: Command.shell('rm map.json'),
});
new StatefulObject(stack, 'object', { desired, handler: Handler.fromModule('handler.ts') });
app.synth();`;

const HANDLER = `import * as fs from 'node:fs';

function save({ desired }: { desired: object }) {
  fs.writeFileSync('object.json', JSON.stringify(desired));
  fs.writeFileSync('version', process.version);
}

export default {
  create: save,
  update: save,
  read: () => (fs.existsSync('object.json') ? JSON.parse(fs.readFileSync('object.json', 'utf8')) : null),
  delete: () => fs.rmSync('object.json'),
};`;

describe.each([22, 24])('on Node %i', (major) => {
  const PATH = [tool(`node-${major}/bin`), process.env.PATH].join(path.delimiter);
  const version = new RegExp(`^v${major}\\.`);
  const newApp = () => {
    const app = new CdktfApp().installUnpacked();
    Object.assign(app.env, { PATH });
    return app;
  };

  test.concurrent('a map and an object with a module are created, planned and destroyed, without warnings from Node', async () => {
    const app = newApp();
    app.write('main.mjs', MAIN);
    app.write('handler.ts', HANDLER);
    const terraform = async (...args: string[]) => (await app.terraform('cdktf.out/stacks/one', args)).output;
    const files = ['map.json', 'object.json'];

    expect((await app.run(['node', 'main.mjs'])).output).toBe('');
    await terraform('init');
    expect(await terraform('apply', '-auto-approve')).not.toContain('Warning');
    expect(files.map((file) => app.read(file))).toEqual(['{"text":"é"}', '{"text":"é"}']);
    expect(app.read('version')).toMatch(version);
    await terraform('plan', '-detailed-exitcode');
    await terraform('destroy', '-auto-approve');
    expect(files.filter((file) => app.exists(file))).toEqual([]);
  });

  test.concurrent('a provider is built, and creates, plans and destroys', async () => {
    const project = newApp().copyExample('notes-provider');
    fs.symlinkSync(path.join(ROOT, 'node_modules/zod'), project.path('node_modules/zod'));
    project.write('client.ts', project.read('client.ts').replace('JSON.stringify(note)', 'JSON.stringify({ ...note, by: process.version })')
      .replace('=> JSON.parse(readFileSync(file, \'utf8\'))', '=> ({ ...JSON.parse(readFileSync(file, \'utf8\')), by: undefined })'));
    await project.run(['node', 'node_modules/cdktf-stateful/lib/bin/cli.js', 'build', '--runtime', 'node']);

    const directory = scratchDirectory();
    const notes = () => fs.readdirSync(directory).map((name) => JSON.parse(fs.readFileSync(path.join(directory, name), 'utf8')));
    const app = workspace({ provider: project.path('dist'), env: { PATH } });
    app.hcl(project.read('main.tf').replace('directory = "notes"', `directory = "${directory}"`));
    await app.apply();
    expect(notes()).toMatchObject([{ title: 'Plan', by: expect.stringMatching(version) }]);
    expect((await app.plan()).empty).toBe(true);
    await app.destroy();
    expect(notes()).toEqual([]);
  });
});
