import { escapeTemplate, expressionOf } from '../../../src/private/template';

test.each([
  ['$5 and 5%\r\n', '$5 and 5%\r\n'],
  ['${a} %{b}', '$${a} %%{b}'],
  ['$${a}', '${"$$"}{a}'],
  ['\uFEFFa\uFEFF', '${"\\uFEFF"}a\uFEFF'],
  ['$\r${a}', '${"$\\r$"}{a}'],
])('%j is the template %j', (text, template) => expect(escapeTemplate(text)).toBe(template));

test('a dollar sign does not escape the token after it', () => {
  expect(escapeTemplate('cost: $', true)).toBe('cost: ${"$"}');
});

test('a value becomes one expression, with its interpolations intact', () => {
  expect(expressionOf({ 'a"': ['${var.n}', 'x\n${f("}")}', '$${y}', 1, null] }))
    .toBe('{"a\\"" = [(var.n), "x\\n${f("}")}", "$${y}", 1, null]}');
});
