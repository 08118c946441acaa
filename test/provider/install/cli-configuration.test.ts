import * as fs from 'node:fs';
import { installWarnings, mirrorWarnings } from '../../../provider/install/cli-configuration';
import { here } from '../process/support';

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

describe('install', () => {
  const warnings = (mirror: string, methods?: string) => {
    if (methods !== undefined) fs.writeFileSync(here('.terraformrc'), `provider_installation {\n${methods}\n}`);
    return installWarnings({ HOME: here() }, here(mirror), here());
  };

  test('without a block, warns only of a mirror that is not searched by default', () => {
    for (const mirror of ['.terraform.d/plugins', 'terraform.d/plugins', '.local/share/terraform/plugins']) {
      expect(warnings(mirror)).toEqual([]);
    }
    expect(warnings('mine')).toEqual([expect.stringContaining(`path    = "${here('mine')}"`)]);
  });

  test('with a block, warns unless it lists the mirror and asks no registry', () => {
    const listed = `filesystem_mirror { path = "${here('mine')}/" }`;
    expect(warnings('mine', `${listed}\ndirect { ${EXCLUDE} }`)).toEqual([]);
    expect(warnings('mine', `${listed}\ndirect {}`)).toHaveLength(1);
    expect(warnings('.terraform.d/plugins', listed)).toHaveLength(1);
  });

  test('warns while the mirror that stacks use is missing', () => {
    const both = `${MIRROR}\nfilesystem_mirror { path = "${here('mine')}" }`;
    expect(warnings('mine', both)).toEqual([expect.stringContaining('mkdir -p terraform.d/plugins')]);
    fs.mkdirSync(here('terraform.d/plugins'), { recursive: true });
    expect(warnings('mine', both)).toEqual([]);
    expect(warnings('terraform.d/plugins', MIRROR)).toEqual([]);
  });
});
