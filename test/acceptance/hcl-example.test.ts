import * as fs from 'node:fs';
import * as path from 'node:path';
import { installProvider, ROOT, workspace } from './support';

test('the example of the HCL reference is created, plans no change, and is deleted', async () => {
  const app = workspace({ env: { API_TOKEN: 'the-api-token' } });
  installProvider(app);
  app.hcl(fs.readFileSync(path.join(ROOT, 'examples/hcl/main.tf'), 'utf8'));
  await app.apply();
  expect(app.read('real.json')).toBe('{"foo":"bar"}');
  expect((await app.plan()).empty).toBe(true);
  await app.destroy();
  expect(app.exists('real.json')).toBe(false);
});
