import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { mirrorWarnings } from '../../../src/private/cli-configuration';

const MIRROR = 'filesystem_mirror { path = "terraform.d/plugins" }';
const EXCLUDE = 'exclude = ["terraform.local/*/*"]';
let home: string;

beforeEach(() => {
  home = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-home-'));
  fs.mkdirSync(path.join(home, '.terraform.d'));
});
afterEach(() => fs.rmSync(home, { recursive: true }));

test.each(['.terraformrc', '.tofurc', '.terraform.d/mirror.tfrc'])('%s is read, unless TF_CLI_CONFIG_FILE names another file', (file) => {
  fs.writeFileSync(path.join(home, file), 'provider_installation {\n  direct {}\n}');
  expect(mirrorWarnings({ HOME: home })).toEqual([expect.stringContaining(path.join(home, file))]);
  expect(mirrorWarnings({ HOME: home, TF_CLI_CONFIG_FILE: path.join(home, 'missing') })).toEqual([]);
});

test.each([
  [0, 'plugin_cache_dir = "/cache"'],
  [0, '# provider_installation {}\n/* provider_installation {} */'],
  [0, `provider_installation {\n${MIRROR}\nnetwork_mirror {\nurl = "https://example.com/"\n${EXCLUDE}\n}\ndirect { ${EXCLUDE} }\n}`],
  [1, `provider_installation {\n${MIRROR}\ndirect {}\n}`],
  [1, `provider_installation {\n// ${MIRROR}\n}`],
])('%i warnings for %j', (count, configuration) => {
  fs.writeFileSync(path.join(home, '.terraformrc'), configuration);
  expect(mirrorWarnings({ HOME: home })).toHaveLength(count);
});
