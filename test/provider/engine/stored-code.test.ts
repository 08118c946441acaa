import { Settings } from '../../../provider/core/settings';
import { chooseSettings, USE_CURRENT_CODE } from '../../../provider/engine/stored-code';
import { withDefaults } from '../../../provider/handlers/command-resolver';

const STORED: Settings = { on_create: { shell: 'make' }, on_delete: { shell: 'broken' } };
const MENDED: Settings = { ...STORED, on_delete: { shell: 'mended' } };

/** The delete command that runs. */
function deleteOf(stored: Settings, current: Settings, describesSameObject = false) {
  const { settings } = chooseSettings(stored, current, describesSameObject);
  return settings.on_delete && withDefaults(settings.on_delete, settings);
}

afterEach(() => delete process.env[USE_CURRENT_CODE]);

describe.each([true, false])('when the last synth describes the same object: %s', (isSame) => {
  const at = (stage: string) => ({ environment: { STAGE: stage }, ssh: { host: stage }, working_directory: stage });

  test('the options of the resource come from state', () => {
    expect(deleteOf({ ...STORED, ...at('staging') }, { ...STORED, ...at('prod') }, isSame)).toMatchObject(at('staging'));
  });

  test('a script is the last synth\'s, with the options and arguments of state', () => {
    const script = (digest: string, stage: string) => ({ script: `code/${digest}/delete.sh`, args: [stage], ...at(stage) });
    expect(deleteOf({ on_delete: script('old', 'staging') }, { on_delete: script('new', 'prod') }, isSame))
      .toMatchObject(script('new', 'staging'));
  });

  test('a host that state lacks is not used', () => {
    expect(deleteOf(STORED, { ...STORED, ssh: { host: 'prod' } }, isSame)?.ssh).toBeUndefined();
  });

  test('variables can be added, but none can hide a stored one', () => {
    const current = {
      ...STORED,
      environment: { ADDED: '1' },
      secrets: { STAGE: { environment: 'X' }, KEY: { file: 'prod' } },
      on_delete: { shell: 'broken', environment: { STAGE: 'prod' } },
    };
    const command = deleteOf({ ...STORED, environment: { STAGE: 'staging' }, secrets: { KEY: { file: 'staging' } } }, current, isSame);
    expect([command?.environment, command?.secrets]).toEqual([{ STAGE: 'staging', ADDED: '1' }, { KEY: { file: 'staging' } }]);
  });

  test('a time-out is the last synth\'s', () => {
    expect(deleteOf({ ...STORED, timeout_seconds: 1 }, { ...STORED, timeout_seconds: 9 }, isSame)?.timeout_seconds).toBe(9);
  });
});

test('new text runs only for the same object, and is otherwise named as passed over', () => {
  expect(chooseSettings(STORED, MENDED, true)).toMatchObject({ settings: MENDED, passedOver: undefined });
  expect(chooseSettings(STORED, MENDED, false)).toMatchObject({ settings: STORED, passedOver: MENDED });
  expect(chooseSettings(STORED, STORED, false).passedOver).toBeUndefined();
});

test('with no create or update to go by, stored text runs', () => {
  expect(deleteOf({ on_delete: { exec: ['rm', 'staging'] } }, { on_delete: { exec: ['rm', 'prod'] } }, true)?.exec)
    .toEqual(['rm', 'staging']);
});

test('a delete that is added or removed counts only for the same object', () => {
  const without = { on_create: STORED.on_create };
  expect([true, false].map((isSame) => deleteOf(without, MENDED, isSame)?.shell)).toEqual(['mended', undefined]);
  expect([true, false].map((isSame) => deleteOf(STORED, without, isSame)?.shell)).toEqual([undefined, 'broken']);
});

test('a script of another name is other code', () => {
  expect(deleteOf({ on_delete: { script: 'a/staging.sh' } }, { on_delete: { script: 'b/prod.sh' } })?.script).toBe('a/staging.sh');
});

test('commands that have become a handler still run', () => {
  expect(chooseSettings(STORED, { handler: { module: 'a.js' } }, false).settings).toMatchObject({ ...STORED, handler: undefined });
});

test('what either side calls sensitive is', () => {
  expect(chooseSettings({ sensitive: true, sensitive_outputs: ['a'] }, { sensitive_outputs: ['b'] }, false).settings)
    .toMatchObject({ sensitive: true, sensitive_outputs: ['b', 'a'] });
});

test.each([['1', 'mended', 'prod'], ['0', 'broken', 'staging'], ['', 'broken', 'staging']])(
  `${USE_CURRENT_CODE}=%s runs the %s text in %s`,
  (value, shell, stage) => {
    process.env[USE_CURRENT_CODE] = value;
    expect(deleteOf({ ...STORED, environment: { STAGE: 'staging' } }, { ...MENDED, environment: { STAGE: 'prod' } }))
      .toMatchObject({ shell, environment: { STAGE: stage } });
  },
);
