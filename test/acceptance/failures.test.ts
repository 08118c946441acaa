import { ref, TerraformResource, Token } from 'cdktf';
import { both, CREATE_FIRST, descendants, each, Fleet, KEYED_KINDS, KINDS, pairs, twice } from './support/fleet';
import { isRunning, until } from './support/objects';
import { IS_THOROUGH } from './support/tools';

const MODES = [...KEYED_KINDS.map((kind) => ({ name: kind.name, kind, write: 'synth' })), { name: 'HCL', kind: KINDS[0], write: 'hcl' }];

const BLOWS = ['a killed Terraform', 'a killed provider', 'Ctrl-C'];

describe.each(MODES.map((mode, index) => ({ ...mode, blows: IS_THOROUGH ? BLOWS : [BLOWS[index]] })))('$name', ({ kind, write, blows }) => {
  const providerRuns = write === 'hcl' || !kind.classic;

  test('a failed update runs again with the same previous value, on this machine and on another', async () => {
    const fleet = new Fleet(kind);
    const names = ['same', 'changed', 'reverted', 'removed'];
    fleet[write](twice(each(names, { value: 'a:1' })));
    await fleet.apply('succeeds', both(each(names, ['create a:1'])));
    fleet[write](twice(each(names, { value: 'a:2' })));
    fleet.faults(...pairs(names, '.fail-update'));
    await fleet.apply('fails', both(each(names, ['update a:1>a:2'])));
    await fleet.apply('fails', both(each(names, ['update a:1>a:2'])));

    fleet.faults();
    fleet.forget();
    fleet[write](twice({ same: { value: 'a:2' }, changed: { value: 'a:3' }, reverted: { value: 'a:1' } }));
    await fleet.apply('succeeds', both({
      same: ['update a:1>a:2'], changed: ['update a:1>a:3'], reverted: ['update a:1>a:1'], removed: ['delete a:1'],
    }));
    expect((await fleet.workspace.plan()).actions).toEqual({});
  });

  test('a create that fails or times out is mended by the next apply, and a failed read changes nothing', async () => {
    const fleet = new Fleet(kind);
    const members = (props = {}) => ({
      half: { value: 'a:1' }, ...twice({ first: { value: 'a:1', props: CREATE_FIRST } }), slow: { value: 'a:1', read: false, props },
    });
    fleet[write](members({ timeoutSeconds: 77 }));
    fleet.timeOutWhenHeld('slow', 77);
    fleet.faults('half.botch', ...pairs(['first'], '.fail-create'), write === 'hcl' ? 'slow.fail-create' : 'slow.hold-create');
    const output = await fleet.apply('fails', each(Object.keys(members()), ['create a:1']));
    if (write !== 'hcl') {
      expect(output).toMatch(/slow: create failed.*timed out after 77 s/);
      await fleet.stopped(['slow']);
    }

    fleet.faults();
    fleet[write](members());
    await fleet.apply('succeeds', { ...each(['first', 'first_blind', 'slow'], ['create a:1']), half: ['delete a:1', 'create a:1'] });
    expect(fleet.objects()).toEqual(['first.a', 'first_blind.a', 'half.a', 'slow.a']);

    const managed = () => fleet.workspace.state().resources.filter(({ mode }) => mode === 'managed');
    const before = managed();
    fleet.faults('half.fail-read');
    expect(await fleet.apply('fails', {})).toContain('connection refused');
    expect(managed()).toEqual(before);
  });

  test.each(blows)('after %s in each command, the next apply converges', async (blow) => {
    const fleet = new Fleet(kind);
    const strike = async (run, names: string[]) => {
      await fleet.held(names);
      const processes = descendants(run.pid);
      if (blow === 'Ctrl-C') {
        run.interrupt();
      } else if (blow === 'a killed Terraform') {
        process.kill(run.pid, 'SIGKILL');
      } else {
        const providers = processes.filter(({ parent, command }) => parent === run.pid && /provider-stateful|provider\.js/.test(command));
        expect(providers).toHaveLength(1);
        process.kill(providers[0].pid, 'SIGKILL');
      }
      // Provisioners are Terraform's children, and outlive the provider.
      const survivors = blow === 'a killed provider' && !providerRuns ? names.filter((name) => !name.startsWith('removed')) : [];
      survivors.forEach((name) => fleet.release(name));
      await fleet.stopped(names.filter((name) => !survivors.includes(name)));
      await run.done;
      // HashiCorp's own providers do not notice that Terraform has died.
      const foreign = processes.filter(({ pid, command }) => /terraform-provider-(null|external)/.test(command) && isRunning(pid));
      if (blow === 'a killed Terraform') foreign.forEach(({ pid }) => process.kill(pid, 'SIGKILL'));
      await until(() => !processes.some(({ pid }) => isRunning(pid)), 'no process is left');
      fleet.faults();
      return survivors;
    };

    fleet[write](twice(each(['updated', 'removed', 'rekeyed'], { value: 'a:1' })));
    await fleet.apply('succeeds', both(each(['updated', 'removed', 'rekeyed'], ['create a:1'])));
    fleet[write](twice({ created: { value: 'a:1' }, updated: { value: 'a:2' }, rekeyed: { value: 'b:1' } }));
    fleet.faults(
      ...pairs(['created'], '.hold-create'), ...pairs(['updated'], '.hold-update'), ...pairs(['removed', 'rekeyed'], '.hold-delete'),
    );
    const survivors = await strike(await fleet.start(), pairs(['created', 'updated', 'removed', 'rekeyed']));
    const started = both({ created: ['create a:1'], updated: ['update a:1>a:2'], removed: ['delete a:1'], rekeyed: ['delete a:1'] });
    expect(fleet.takeEvents()).toEqual(started);

    // Nothing shows how far a stopped create has got if it has reported no ID, or has no read.
    fleet.workspace.env.STATEFUL_REPEAT_CREATE = '1';
    if (survivors.length > 0) {
      await fleet.apply('succeeds', both({ removed: ['delete a:1'], rekeyed: ['create b:1'] }));
    } else {
      // Read said gone before the stopped create, so whatever that left is deleted, if Terraform lived to record it.
      const cleanUp = blow === 'Ctrl-C' && kind.classic ? { created: ['delete a:1', 'create a:1'] } : {};
      await fleet.apply('succeeds', { ...started, ...both({ rekeyed: ['delete a:1', 'create b:1'] }), ...cleanUp });
    }
    expect(fleet.objects()).toEqual(['created.a', 'created_blind.a', 'rekeyed.b', 'rekeyed_blind.b', 'updated.a', 'updated_blind.a']);

    if (providerRuns || blow !== 'a killed provider') {
      fleet.faults('updated.hold-read');
      await strike(await fleet.workspace.start(['plan', '-input=false']), ['updated']);
    }
    expect((await fleet.workspace.plan()).actions).toEqual({});
  });
});

test.each(KEYED_KINDS)('$name runs nothing for an unknown value that turns out the same', async (kind) => {
  const fleet = new Fleet(kind);
  const rest = Token.asString(ref('terraform_data.source.output'));
  const synth = (round: number, key = 'a') => fleet.synth(
    twice({
      desired: { value: 'a:1', props: { desired: { key, rest } } },
      inherits: { value: 'a:1', props: { desired: { key: 'a', rest } } },
      deferred: { value: 'a:1', props: { dependsOn: [{ fqn: Token.asString(ref('terraform_data.source')) }] } },
    }),
    (stack, constructs) => {
      const source = new TerraformResource(stack, 'source', { terraformResourceType: 'terraform_data' });
      source.addOverride('input', '1');
      source.addOverride('triggers_replace', round);
      new TerraformResource(stack, 'user', { terraformResourceType: 'terraform_data', ...CREATE_FIRST })
        .addOverride('input', [constructs.inherits.hash, constructs.inherits_blind.hash]);
    },
  );
  synth(1);
  await fleet.apply('succeeds', both(each(['desired', 'deferred', 'inherits'], ['create a:1'])));
  synth(2);
  fleet.forget();
  await fleet.apply('succeeds', {});
  synth(3);
  await fleet.apply('succeeds', {});
  synth(4, rest);
  expect((await fleet.workspace.plan()).output).toContain('desired_blind will be replaced, because a value is unknown');
});
