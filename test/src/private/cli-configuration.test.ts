import * as fs from 'node:fs';
import { mirrorWarnings } from '../../../src/private/cli-configuration';
import { here } from '../../provider/process/support';

const MIRROR = 'filesystem_mirror { path = "terraform.d/plugins" }';
const EXCLUDE = 'exclude = ["terraform.local/*/*"]';

beforeEach(() => fs.mkdirSync(here('.terraform.d')));

test.each(['.terraformrc', '.tofurc', '.terraform.d/mirror.tfrc'])('%s is read, unless TF_CLI_CONFIG_FILE names another file', (file) => {
  fs.writeFileSync(here(file), 'provider_installation {\n  direct {}\n}');
  expect(mirrorWarnings({ HOME: here() })).toEqual([expect.stringContaining(here(file))]);
  expect(mirrorWarnings({ HOME: here(), TF_CLI_CONFIG_FILE: here('missing') })).toEqual([]);
});

test.each([
  [0, 'plugin_cache_dir = "/cache"'],
  [0, '# provider_installation {}\n/* provider_installation {} */'],
  [0, `provider_installation {\n${MIRROR}\nnetwork_mirror {\nurl = "https://example.com/"\n${EXCLUDE}\n}\ndirect { ${EXCLUDE} }\n}`],
  [1, `provider_installation {\n${MIRROR}\ndirect {}\n}`],
  [1, `provider_installation {\n// ${MIRROR}\n}`],
])('%i warnings for %j', (count, configuration) => {
  fs.writeFileSync(here('.terraformrc'), configuration);
  expect(mirrorWarnings({ HOME: here() })).toHaveLength(count);
});
