import { updateLockFile } from '../../../../src/private/install/lock-file';

const OURS = 'terraform.local/cdktf-stateful/stateful';
const entry = (source: string, version: string) => `provider "${source}" {
  version     = "${version}"
  constraints = "${version}"
  hashes = [
    "h1:${source}",
  ]
}
`;
const withoutComments = (text: string) => text.replace(/\/\*[\s\S]*?\*\//g, '').trim();
const asksForUpgrade = (text: string) => text.includes('"< 0.0.0"');

test('another version of our provider replaces its entry, and no other', () => {
  const other = entry('registry.terraform.io/hashicorp/null', '3.2.4');
  const text = updateLockFile(`${entry(OURS, '0.0.9')}\n${other}`, '0.0.5', [{ source: 'null', version: '3.2.4' }]);
  expect(withoutComments(text)).toBe(`${other}\nprovider "${OURS}" {\n  version     = "0.0.5"\n  constraints = "<= 0.0.5"\n}`);
});

test('the same version keeps its hashes, so a saved plan stays valid', () => {
  expect(withoutComments(updateLockFile(entry(OURS, '0.0.5'), '0.0.5', [{ source: OURS }]))).toBe(entry(OURS, '0.0.5').trim());
});

test('a second synth changes nothing', () => {
  const requirements = [{ source: 'null', version: '3.2.4' }, { source: 'example.com/a/b' }];
  const once = updateLockFile(entry('registry.terraform.io/hashicorp/null', '3.2.3'), '0.0.5', requirements);
  expect(updateLockFile(once, '0.0.5', requirements)).toBe(once);
});

test.each([
  ['registry.terraform.io/hashicorp/null', 'null'],
  ['registry.opentofu.org/hashicorp/null', 'hashicorp/null'],
  ['registry.terraform.io/datadog/datadog', 'DataDog/datadog'],
  ['example.com/a/b', 'example.com/a/b'],
])('an upgrade is asked for only when the locked %s no longer fits', (locked, source) => {
  const update = (version: string) => updateLockFile(entry(locked, '3.2.4'), '0.0.5', [{ source, version }, { source: 'external' }]);
  expect(asksForUpgrade(update('~> 3.0'))).toBe(false);
  expect(asksForUpgrade(update('3.2.5'))).toBe(true);
});
