import { hiddenKeys } from '../../../provider/resources/object/hidden-outputs';
import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { Settings } from '../../../provider/settings/settings';

const DESIRED = fromPlain({ login: { password: 'p@ss word' }, pin: 4711, on: true, host: 'web' });
const OUTPUTS = fromPlain({
  id: 'web',
  on: false,
  copy: 4711,
  url: 'db://me:p%40ss%20word@db',
  basic: Buffer.from('me:p@ss word').toString('base64'),
  byKey: { 'p@ss word': 1 },
  home: '/srv/web',
  site: 'website',
  db: { token: 'made-by-it', port: 5432 },
  link: '/?t=made-by-it',
  port: 5432,
}) as JsonObject;
const construct = 'stateful_object.a app/a';

test.each<[string, Settings, string]>([
  ['plain HCL hides all that repeats desired', {}, 'on copy url basic byKey home'],
  ['listing one output does not vouch for the others', { sensitive_outputs: ['site'] }, 'on copy url basic byKey home site'],
  ['sensitive = false hides nothing', { sensitive: false }, ''],
  ['a construct hides nothing unasked', { construct }, ''],
  ['a sensitive key of desired hides what repeats it', { construct, sensitive_outputs: ['login'] }, 'url basic byKey'],
  ['a nested path hides its key and what repeats it', { construct, sensitive_outputs: ['db.token'] }, 'db link'],
  ['a near miss hides the key that was meant', { construct, sensitive_outputs: ['lnik'] }, 'link'],
])('%s', (_, settings, hidden) => {
  expect(Object.keys(OUTPUTS).filter(hiddenKeys(OUTPUTS, settings, [DESIRED], 'web')).join(' ')).toBe(hidden);
});
