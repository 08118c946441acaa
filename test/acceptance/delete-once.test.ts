import { ref, TerraformResource, TerraformVariable, Token } from 'cdktf';
import { usualTools } from './support';
import { both, CREATE_FIRST, each, Fleet, KEYED_KINDS, pairs, twice } from './support/fleet';

describe.each(KEYED_KINDS)('$name', (kind) => {
  test.each(usualTools())('is deleted once by $name, however it ends', async ({ terraform }) => {
    const fleet = new Fleet(kind, terraform);
    const dependents = (stack, { inherits, inherits_blind }) => new TerraformResource(stack, 'user', {
      terraformResourceType: 'terraform_data', ...CREATE_FIRST,
    }).addOverride('input', [inherits.hash, inherits_blind.hash]);
    const members = (value: string, count: number) => twice({
      ...each(['rekeyed', 'gone', 'inherits'], { value }),
      ...each(['forced', 'tainted'], { value: 'a:1' }),
      counted: { value: 'a:1', props: { count } },
      first: { value, props: CREATE_FIRST },
    });
    const initial = { ...members('a:1', 1), ...twice({ removed: { value: 'a:1' } }) };
    fleet.synth(initial, dependents);
    await fleet.apply('succeeds', each(Object.keys(initial), ['create a:1']));

    for (const name of pairs(['tainted'])) expect((await fleet.workspace.run(['taint', `${kind.type}.${name}`])).exitCode).toBe(0);
    fleet.lose('gone', 'a');
    fleet.lose('gone_blind', 'a');
    fleet.forget();
    fleet.synth(members('b:2', 0), dependents);
    const events = both({
      ...each(['rekeyed', 'gone'], ['delete a:1', 'create b:2']),
      ...each(['first', 'inherits'], ['create b:2', 'delete a:1']),
      ...each(['forced', 'tainted'], ['delete a:1', 'create a:1']),
      ...each(['counted', 'removed'], ['delete a:1']),
    });
    if (!kind.classic) events.gone = ['create b:2'];
    await fleet.apply('succeeds', events, pairs(['forced']).map((name) => `-replace=${kind.type}.${name}`));

    await fleet.apply('succeeds', both({
      ...each(['rekeyed', 'gone', 'first', 'inherits'], ['delete b:2']),
      ...each(['forced', 'tainted'], ['delete a:1']),
    }), ['-destroy']);
    expect(fleet.objects()).toEqual([]);
  });

  test('is deleted from a fresh checkout that has no construct and no script, with the last value of a variable', async () => {
    const fleet = new Fleet(kind);
    const members = twice({ thing: { value: 'a:1' } });
    const environment = { NAME: 'variable', KEY: Token.asString(ref('var.host')) };
    const variable = { value: 'a:1', read: false, props: { environment } };
    fleet.synth({ ...members, variable }, (stack) => new TerraformVariable(stack, 'host', { type: 'string' }));
    await fleet.apply('succeeds', each(['thing', 'thing_blind', 'variable'], ['create a:1']), ['-var=host=a']);
    fleet.forget();
    await fleet.apply('succeeds', {}, ['-var=host=b']);

    fleet.move();
    fleet.workspace.remove('object.sh');
    fleet.synth({});
    await fleet.apply('succeeds', { ...both({ thing: ['delete a:1'] }), variable: ['delete a:1 in b'] });
    expect(fleet.workspace.state().resources).toEqual([]);
  });

  test('stays in state when delete fails, unless read then says gone', async () => {
    const fleet = new Fleet(kind);
    const members = (count: number) => twice(each(['counted', 'botched'], { value: 'a:1', props: { count } }));
    fleet.synth({ ...members(1), ...twice({ removed: { value: 'a:1' } }) });
    const all = ['counted', 'botched', 'removed'];
    await fleet.apply('succeeds', both(each(all, ['create a:1'])));

    fleet.synth(members(0));
    fleet.faults(...pairs(['botched'], '.botch'), ...pairs(['counted', 'removed'], '.fail-delete'));
    await fleet.apply('fails', both(each(all, ['delete a:1'])));

    fleet.faults();
    fleet.forget();
    fleet.synth({});
    await fleet.apply('succeeds', { ...both(each(['counted', 'removed'], ['delete a:1'])), botched_blind: ['delete a:1'] });
    expect(fleet.objects()).toEqual([]);
  });

  test('never deletes an object that it did not make', async () => {
    const fleet = new Fleet(kind);
    fleet.put('taken', 'a:theirs');
    fleet.put('taken_blind', 'a:theirs');
    fleet.synth(twice({ taken: { value: 'a:1' } }));
    expect(await fleet.apply('fails', both({ taken: ['create a:1'] }))).toContain('already exists');
    fleet.forget();
    await fleet.apply('fails', both({ taken: ['create a:1'] }));
    await fleet.apply('succeeds', {}, ['-destroy']);
    expect(fleet.objects()).toEqual(['taken.a', 'taken_blind.a']);
  });
});

test('in plain HCL the provider deletes once, keeps what it cannot delete, and spares what it did not make', async () => {
  const fleet = new Fleet(KEYED_KINDS[0]);
  const members = (value: string) => twice({ rekeyed: { value }, first: { value, props: CREATE_FIRST }, taken: { value: 'a:1' } });
  pairs(['taken']).forEach((name) => fleet.put(name, 'a:theirs'));
  fleet.hcl(members('a:1'));
  await fleet.apply('fails', both(each(['rekeyed', 'first', 'taken'], ['create a:1'])));
  fleet.hcl(members('b:2'));
  await fleet.apply('fails', both({ rekeyed: ['delete a:1', 'create b:2'], first: ['create b:2', 'delete a:1'], taken: ['create a:1'] }));

  fleet.workspace.remove('object.sh');
  fleet.hcl({});
  fleet.faults(...pairs(['first'], '.fail-delete'));
  await fleet.apply('fails', both(each(['rekeyed', 'first'], ['delete b:2'])));
  fleet.faults();
  await fleet.apply('succeeds', both({ first: ['delete b:2'] }));
  expect(fleet.objects()).toEqual(['taken.a', 'taken_blind.a']);
});
