import fc from 'fast-check';
import { Redactor } from '../../../provider/process/redactor';

function redactorOf(...secrets: string[]): Redactor {
  const redactor = new Redactor();
  for (const secret of secrets) redactor.add(secret);
  return redactor;
}

const SECRET = 'pä"ss w\'ord/<&>';

test.each([
  ['plain', SECRET],
  ['JSON', 'pä\\"ss w\'ord/<&>'],
  ["Python's JSON", 'p\\u00e4\\"ss w\'ord/<&>'],
  ["Go's JSON", 'pä\\"ss w\'ord/\\u003c\\u0026\\u003e'],
  [".NET's JSON", 'p\\u00E4\\u0022ss w\\u0027ord/\\u003C\\u0026\\u003E'],
  ['JSON within JSON', 'pä\\\\\\"ss w\'ord/<&>'],
  ["Python's JSON within Go's", 'p\\\\u00e4\\\\\\"ss w\'ord/\\u003c\\u0026\\u003e'],
  ['JSON that is escaped three times', [1, 2, 3].reduce((text) => JSON.stringify(text).slice(1, -1), SECRET)],
  ['JSON within a URL', encodeURIComponent('pä\\"ss w\'ord/<&>')],
  ['a URL', encodeURIComponent(SECRET)],
  ['a form', 'p%C3%A4%22ss+w%27ord%2F%3C%26%3E'],
  ['shell quotes', 'pä"ss w\'\\\'\'ord/<&>'],
  ['base64', Buffer.from(SECRET).toString('base64')],
])('hides a secret in %s', (_, form) => {
  expect(redactorOf(SECRET).text(`[${form}]`)).toBe('[(secret)]');
});

test.each(['', 'u', 'u:'])('hides a secret inside base64, after %j', (prefix) => {
  expect(redactorOf(SECRET).text(Buffer.from(`${prefix}${SECRET}\n`).toString('base64'))).toMatch(/^.{0,3}\(secret\).{0,5}$/);
});

test('hides base64 that is broken into lines', () => {
  const secret = SECRET.repeat(9);
  expect(redactorOf(secret).text(Buffer.from(secret).toString('base64').replace(/.{76}/g, '$&\n'))).toBe('(secret)');
});

test('hides each line of a secret, but for trivial ones', () => {
  expect(redactorOf('{\r\n  first line\r\n  second line\r\n}').text('{ second line }')).toBe('{ (secret) }');
});

test('secrets that overlap leave no part showing', () => {
  expect(redactorOf('abcd', 'cdef', 'bc').text('-abcdef-')).toBe('-(secret)-');
  expect(redactorOf('abab').text('-ababab-')).toBe('-(secret)-');
});

test('a blank secret hides nothing', () => {
  expect(redactorOf('', ' ').text('a b')).toBe('a b');
});

test('a stream holds back only what could become a secret', () => {
  const written: string[] = [];
  const stream = redactorOf('hunter22').stream((text) => written.push(text));
  for (const chunk of ['10%...', ' hunt', 'ing ', 'hunter22', ' hun']) stream.push(Buffer.from(chunk));
  stream.end();
  expect(written).toEqual(['10%...', ' ', 'hunting ', '(secret)', ' ', 'hun']);
});

test('however a stream is split, it gives what the whole text gives, and shows no secret', () => {
  const unit = fc.constantFrom('A', 'B', 'é', '😀', '"', '\n');
  const secret = fc.string({ unit, minLength: 1, maxLength: 6 }).filter((text) => text.trim() !== '');
  const pieces = fc.array(fc.oneof(fc.nat(), fc.string({ unit })));
  const sizes = fc.array(fc.integer({ min: 1, max: 7 }), { minLength: 1 });
  fc.assert(fc.property(fc.array(secret, { minLength: 1, maxLength: 3 }), pieces, sizes, (secrets, parts, steps) => {
    const redactor = redactorOf(...secrets);
    const text = parts.map((part) => typeof part === 'string' ? part : secrets[part % secrets.length]).join('');
    const bytes = Buffer.from(text);
    let shown = '';
    const stream = redactor.stream((piece) => {
      shown += piece;
    });
    for (let at = 0, turn = 0; at < bytes.length; turn++) stream.push(bytes.subarray(at, at += steps[turn % steps.length]));
    stream.end();
    expect(shown).toBe(redactor.text(text));
    expect(secrets.filter((value) => shown.includes(value))).toEqual([]);
  }), { seed: 1, numRuns: 1000 });
});
