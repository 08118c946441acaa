import { isPlain, Member, members, valueOf } from './support/members';
import { expectEach, textWith } from './support/run';
import { World } from './support/world';
import { usualTools } from '../support';

const OLD = { index: 'disks.0.zone', key: 'labels.b.c', flat: 'app.name', secret: 'api.key' };
const CURRENT = { index: 'disks[0].zone', key: 'labels["b.c"]', flat: '["app.name"]', secret: '["api.key"]' };
const NESTED = { disks: [{ zone: 'a' }], labels: { 'b.c': 'a' } };

function app({ index, key, flat, secret }: typeof OLD): Member[] {
  const withSecret = { ...NESTED, 'api.key': 'hush-stored' };
  return [
    ...members('nested', ['commands', 'hcl_commands'], { desired: NESTED, replaceOn: [index], ignoreDrift: [key] }),
    ...members('nested', ['typed', 'defined'], { desired: NESTED, ignoreDrift: [index, key] }),
    ...members('flat', ['map', 'hcl_map'], { desired: { 'app.name': 'a' }, ignoreDrift: [flat] }),
    ...members('secret', ['hcl_commands'], { desired: withSecret, more: { sensitive: false, sensitive_outputs: [secret] } }),
  ];
}

/** Rewrites state as an earlier release would have left it. A path is there as a JSON string, or as one within the text of a memo. */
function storeOldSpellings({ space }: World): void {
  const file = 'terraform.tfstate';
  const quoted = (text: string) => [JSON.stringify(text), JSON.stringify(JSON.stringify(text)).slice(1, -1)];
  let state = space.read(file);
  for (const name of Object.keys(OLD) as (keyof typeof OLD)[]) {
    quoted(CURRENT[name]).forEach((text, depth) => (state = state.replaceAll(text, quoted(OLD[name])[depth])));
    expect(state).toContain(OLD[name]);
  }
  space.write(file, state);
}

test('paths that state holds in an old spelling keep their meaning, and only a configuration is refused', async () => {
  const world = new World(usualTools()[0].terraform);
  const all = app(CURRENT);
  const [hiding] = all.slice(-1);
  world.configure(all);
  (await world.apply()).succeeded();
  storeOldSpellings(world);
  for (const member of all.slice(0, -1)) {
    const drift = member.name.endsWith('flat') ? { 'app.name': 'b' } : { labels: { 'b.c': 'b' } };
    world.space.write(`objects/${member.name}`, JSON.stringify({ ...valueOf(member), ...drift }));
  }

  const refreshed = (await world.apply(['-refresh-only'])).succeeded().instanceOf(hiding)!.attributes;
  expect(JSON.stringify(refreshed.sensitive_outputs)).toBe('["api.key"]');
  expect(JSON.stringify(refreshed.outputs)).not.toContain('hush');
  expect(JSON.stringify(refreshed.sensitive_values)).toContain('hush');

  const plain = app(OLD).filter(isPlain);
  world.configure([...all.filter((member) => !isPlain(member)), ...plain]);
  const refused = await world.plan();
  expectEach(plain, (member) => refused.errorsOf(member), textWith('old spelling', 'Write it as'));

  world.configure(all);
  const respelt = (await world.apply()).succeeded();
  expectEach(all, (member) => respelt.changesOf(member), []);

  storeOldSpellings(world);
  const destroyed = (await world.destroy()).succeeded();
  expectEach(all, (member) => destroyed.changesOf(member), ['delete']);
});
