import { CODE_FACTS } from '../../../provider/handlers/facts';
import { render } from '../../../provider/core/diagnostic';
import { Json, JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { Advice } from '../../../provider/engine/advice';
import { OBJECT } from '../../../provider/engine/kinds';
import { Lifecycle } from '../../../provider/engine/lifecycle';
import { Redactions } from '../../../provider/engine/redact';
import { Sensitivity } from '../../../provider/engine/sensitivity';
import { Handler } from '../../../provider/handlers/handler';
import { Redactor } from '../../../provider/process/redactor';

function redactorOf(secret: string): Redactor {
  const redactor = new Redactor();
  redactor.add(secret, 'TOKEN');
  return redactor;
}

test.each([
  ['deploy', 'deployment-17', 'deployment-17'],
  ['deploy', 'redeploy deploy_a deployé deploy1', 'redeploy deploy_a deployé deploy1'],
  ['deploy', 'deploy', '(secret)'],
  ['deploy', 'https://a:deploy@host/deployment', 'https://a:(secret)@host/deployment'],
  ['deploy', 'user%3Adeploy a\\ndeploy', 'user%3A(secret) a\\n(secret)'],
  ['-pass-', 'a-pass-b', 'a(secret)b'],
  ['elevenchars', 'xelevencharsx', 'xelevencharsx'],
  ['twelve_chars', 'xtwelve_charsx', 'x(secret)x'],
])('with the secret %s, the output %s is stored as %s', (secret, text, shown) => {
  expect(redactorOf(secret).output(text)).toEqual({ shown, secrets: shown === text ? [] : ['TOKEN'] });
});

test('a short secret is hidden inside base64, which has no words, and anywhere in a log', () => {
  expect(redactorOf('deploy').output(Buffer.from('user:deploy').toString('base64')).secrets).toEqual(['TOKEN']);
  expect(redactorOf('deploy').text('deployment')).toBe('(secret)ment');
});

describe('a result', () => {
  function fit(value: unknown, secret: string, known: Json = null) {
    const redactions = new Redactions(redactorOf(secret));
    const stored = redactions.fitForState(fromPlain(value), known) as JsonObject;
    return { stored, altered: Object.entries(stored).filter((entry) => redactions.secretsIn(entry).length > 0).map(([key]) => key) };
  }

  test('loses secrets in values, keys and numbers', () => {
    expect(fit({ a: ['ok', 'pin 4711'], 4711: { b: 4711 }, c: 47110 }, '4711')).toEqual({
      stored: fromPlain({ 'a': ['ok', 'pin (secret)'], '(secret)': { b: '(secret)' }, 'c': 47110 }),
      altered: ['(secret)', 'a'],
    });
  });

  test('keeps text that state has already, and text that only looks redacted', () => {
    expect(fit({ user: 'deploy', url: '/deploy', note: 'a (secret)' }, 'deploy', { user: 'deploy' }))
      .toEqual({ stored: { user: 'deploy', url: '/(secret)', note: 'a (secret)' }, altered: ['url'] });
  });

  test('is normalised, after a secret that is not has been found', () => {
    expect(fit({ 'e\u0301': 'e\u0301 cafe\u0301' }, 'cafe\u0301').stored).toEqual({ é: 'é (secret)' });
  });
});

describe('what create reports', () => {
  async function create(report: JsonObject) {
    const warnings: string[] = [];
    const handler: Handler = {
      can: (event) => event === 'create',
      retries: () => 0,
      call(_event, _request, { redactor }) {
        redactor.add('deploy', 'TOKEN');
        return Promise.resolve(report);
      },
    };
    const lifecycle = new Lifecycle(handler, {
      facts: CODE_FACTS,
      name: 'thing',
      kind: OBJECT,
      signal: new AbortController().signal,
      sensitivity: new Sensitivity({}),
      advice: new Advice({}),
      log: () => undefined,
      warn: (summary, detail) => warnings.push(`${summary}. ${render(detail)}`),
    });
    return { outputs: await lifecycle.change('create', { desired: {} }), warnings };
  }

  test.each(['deployment-17', 'cafe\u0301'])('keeps the ID %s byte for byte', async (id) => {
    expect(await create({ id })).toEqual({ outputs: { id }, warnings: [] });
  });

  test('keeps an ID that holds a secret, and warns of it', async () => {
    const { outputs, warnings } = await create({ id: 'deploy-17', note: 'by deploy' });
    expect(outputs).toEqual({ id: 'deploy-17', note: 'by (secret)' });
    expect(warnings).toEqual([expect.stringMatching(/ID holds a secret.*TOKEN/)]);
    expect(warnings.join()).not.toContain('deploy');
  });
});
