import { addressOf, isTyped, Kind, Member, members } from './support/members';
import { expectEach, Run, textWith } from './support/run';
import { World } from './support/world';
import { usualTools } from '../support';

const WITH_SECRETS: Kind[] = ['commands', 'module', 'worker', 'script', 'typed', 'hcl_commands', 'defined'];
const WITH_IDS: Kind[] = [...WITH_SECRETS, 'universe'];
const MAIN: Kind[] = ['commands', 'typed', 'hcl_commands'];
const secrets = { DEPLOY_USER: 'DEPLOY_USER' };

function app(size: string) {
  return {
    partOfWord: members('part', WITH_SECRETS, { secrets }),
    wholeWord: members('whole', WITH_SECRETS, { secrets }),
    redacted: members('redacted', ['commands', 'hcl_commands'], { secrets }),
    damaged: members('damaged', [...MAIN, 'module', 'defined'], { secrets }),
    decomposed: members('decomposed', WITH_IDS),
    moving: members('moving', WITH_IDS, { desired: { size } }),
    staying: members('staying', MAIN, { desired: { size } }),
    cleared: [
      ...members('cleared', [...MAIN, 'module'], { desired: { size }, without: 'read' }),
      ...members('cleared', ['worker'], { desired: { size } }),
    ],
  };
}

const partId = ({ name }: Member) => `deployment-17-${name}`;
const wholeId = ({ name }: Member) => `users:deploy:${name}`;
const decomposedId = ({ name }: Member) => `cafe\u0301-${name}`;
const URL = 'https://example.com/deployment-17';

describe.each(usualTools())('with $name', ({ terraform }) => {
  const { partOfWord, wholeWord, redacted, damaged, decomposed, moving, staying, cleared } = app('small');
  let created: Run;
  let updated: Run;
  let refreshed: Run;
  let damagedPlan: Run;
  let destroyed: Run;

  const idOf = (run: Run, member: Member) => run.instanceOf(member)?.attributes.id;
  const outputsOf = (run: Run, member: Member) => {
    const attributes = run.instanceOf(member)?.attributes;
    return (isTyped(member) ? attributes : (attributes?.outputs as { value: object })?.value) as Record<string, unknown> | undefined;
  };

  beforeAll(async () => {
    const world = new World(terraform);
    const report = (all: Member[], outputs: (member: Member) => object) =>
      world.mark(all, 'report', (member) => JSON.stringify(outputs(member)));
    const configure = (size: string) => world.configure(Object.values(app(size)).flat(), (stack) => {
      for (const member of cleared) {
        const value = `\${try(coalesce(${addressOf(member)}${isTyped(member) ? '' : '.outputs'}.artifact), "none")}`;
        stack.addOverride(`output.${member.name}`, { value });
      }
    });
    world.space.env.DEPLOY_USER = 'deploy';
    world.mark(partOfWord, 'id', partId);
    report(partOfWord, (member) => ({ id: partId(member), url: URL }));
    world.mark(wholeWord, 'id', wholeId);
    report(redacted, ({ name }) => ({ id: name, greeting: 'hello deploy' }));
    world.mark(damaged, 'id', ({ name }) => `INTACT-${name}`);
    world.mark(decomposed, 'id', decomposedId);
    report(cleared, ({ name }) => ({ id: name, artifact: 'build-1', url: URL }));
    configure('small');
    created = (await world.apply()).succeeded();

    world.mark(moving, 'id', ({ name }) => `${name}-2`);
    report(staying, () => ({ id: 'the-id-of-a-job' }));
    report(cleared, () => ({ $clear: ['artifact'] }));
    configure('large');
    updated = await world.apply();
    refreshed = await world.apply(['-refresh-only']);

    // The released version stored such IDs.
    world.space.write('terraform.tfstate', world.space.read('terraform.tfstate').replaceAll('INTACT', '(secret)ment'));
    damagedPlan = await world.plan(damaged.map((member) => `-target=${addressOf(member)}`));
    destroyed = await world.destroy(['-refresh=false']);
  });

  test('a short secret that is part of a word changes neither the ID nor an output', () => {
    const stored = (member: Member) => [idOf(created, member), outputsOf(created, member)?.url];
    expectEach(partOfWord, stored, (member) => [partId(member), URL]);
  });

  test('an ID that holds a secret as a whole word is stored intact, with a warning', () => {
    const outcome = (member: Member) => [idOf(created, member), created.warningsOf(member)];
    expectEach(wholeWord, outcome, (member) => [wholeId(member), textWith('\\bID\\b', 'secret')]);
  });

  test('an output that holds a secret is withheld, with a warning that names its key and the secret', () => {
    const outcome = (member: Member) => [outputsOf(created, member)?.greeting, created.warningsOf(member)];
    expectEach(redacted, outcome, [undefined, textWith('greeting', 'DEPLOY_USER')]);
  });

  test.each([
    ['holds a secret', [...partOfWord, ...wholeWord]],
    ['Terraform would normalise', decomposed],
  ])('read and delete get an ID that %s exactly', (_, all) => {
    const outcome = (member: Member) => ({ planned: updated.actionsOf(member), left: destroyed.filesOf(member) });
    expectEach(all, outcome, { planned: [], left: [] });
  });

  test('a redacted ID in state fails refresh and destroy, and says what to do', () => {
    const outcome = (member: Member) => [damagedPlan.errorsOf(member), destroyed.errorsOf(member), Boolean(destroyed.instanceOf(member))];
    expectEach(damaged, outcome, [textWith('terraform state rm'), textWith('terraform state rm'), true]);
  });

  test('an object is tracked under the new ID that update reports', () => {
    [updated, refreshed].forEach((run) => run.succeeded());
    expectEach(moving, (member) => [idOf(refreshed, member), destroyed.filesOf(member)], ({ name }) => [`${name}-2`, []]);
  });

  test('an object keeps its ID when read does not find it under the one that update reports', () => {
    expectEach(staying, (member) => [idOf(refreshed, member), destroyed.filesOf(member)], ({ name }) => [name, []]);
  });

  test('update clears an output with $clear, for dependants too, and keeps the others', () => {
    for (const run of [updated, refreshed]) {
      const outcome = (member: Member) => {
        const { artifact, url, $clear } = outputsOf(run, member) ?? {};
        return { artifact: artifact ?? null, url, $clear, dependant: run.state.outputs[member.name]?.value };
      };
      expectEach(cleared, outcome, { artifact: null, url: URL, dependant: 'none' });
    }
  });
});
