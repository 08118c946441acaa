import * as fs from 'node:fs';
import * as path from 'node:path';
import { ROOT, workspace } from '../support';

const TOKEN = 'a-long-secret-token';
const EXAMPLE = fs.readFileSync(path.join(ROOT, 'examples/notes-provider/main.tf'), 'utf8');

const configuration = (title: string) => `${EXAMPLE.replace('directory = "notes"', '$&\n  token = terraform_data.token.output')}
resource "terraform_data" "token" { input = sensitive(file("token")) }
resource "notes_faulty" "edited" { title = "${title}" }
resource "notes_faulty" "tainted" { title = "tainted" }
`;

test('a built provider survives its own faults, and keeps its bookkeeping out of sight', async () => {
  const provider = path.join(ROOT, 'test/acceptance/fixtures/sdk/faulty-notes.ts');
  const env = { TF_LOG_PROVIDER: 'info', TF_LOG_PATH: 'log' };
  const place = workspace({ provider, env, files: { 'token': TOKEN, 'fail-create-tainted': '' } });

  // The provider block is not known in this plan.
  place.hcl(configuration('one'));
  const first = await place.run(['apply', '-auto-approve']);
  expect(first.output).toContain('half made');
  expect(first.output).toContain('stray (secret)');
  expect(first.output).not.toMatch(/memo|construct|write_only/);
  expect(place.read('log')).toContain('The token is (secret)');
  expect(first.output + place.read('log')).not.toContain(TOKEN);

  place.remove('fail-create-tainted');
  place.write('fail-update', '');
  place.hcl(configuration('two'));
  expect((await place.run(['apply', '-auto-approve'])).output).toContain('half updated');

  // Read finds the new title, and the update runs again all the same.
  place.remove('fail-update');
  await place.apply();
  expect(place.read('journal').trim().split('\n').sort()).toEqual(['delete tainted found', 'update two', 'update two']);

  // An import, and drift that the configuration follows, change only bookkeeping.
  place.write('notes/old.json', JSON.stringify({ id: 'old', title: 'Old', folder: 'archive', size: 3 }));
  place.write('notes/onee%CC%81.json', JSON.stringify({ title: 'three', folder: 'faults' }));
  place.hcl(`${configuration('three')}
    resource "notes_note" "old" {
      title = "Old"
      folder = "archive"
    }
    import {
      to = notes_note.old
      id = "old"
    }`);
  const plan = await place.plan();
  expect(plan.actions).toEqual({ 'notes_note.old': 'import' });
  await place.apply([plan.file]);

  await place.destroy();
  expect(fs.readdirSync(place.path('notes'))).toEqual([]);
  expect(place.read('journal')).toContain('delete three found');
});
