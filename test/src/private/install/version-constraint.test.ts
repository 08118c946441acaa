import { satisfies } from '../../../../src/private/install/version-constraint';

test.each([
  ['3.2.4', '3.2.4', '3.2.5'],
  ['3.2.0', '= 3.2', '!= 3.2'],
  ['3.10.0', '> 3.9.0', '< 3.9.0'],
  ['3.2.4', '>= 3.2.4, <= 3.2.4', '>= 3.0, < 3.2.4'],
  ['3.9.0', '~> 3.2', '~> 3.2.0'],
  ['3.2.9', '~> 3.2.4', '~> 3.2.10'],
  ['4.1.0', '~> 4', '~> 3.2'],
  ['1.0.0-rc1', '1.0.0-rc1', '1.0.0'],
  ['1.0.0', '1', 'latest'],
])('%s meets "%s" but not "%s"', (version, met, unmet) => {
  expect([satisfies(version, met), satisfies(version, unmet)]).toEqual([true, false]);
});
