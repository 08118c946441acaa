import { installProvider, REQUIRED_PROVIDERS, steps } from '../support';
import { flat } from '../support/objects';

/** By name: the type, then `desired` and `real` before and after. */
const CASES = {
  unset: ['map', ['{ a = "1" }'], ['{ a = "1" }']],
  equal: ['map', ['{ a = "1" }'], ['{ a = "1" }', '{ a = 1 }']],
  dropped: ['string', ['"a"', '"a"'], ['"a"']],
  empty: ['string', ['""'], ['""', '""']],
  empty_map: ['map', ['{}'], ['{}', '{}']],
  edited: ['map', ['{ foo = "bar" }'], ['{ foo = "baz" }']],
  different: ['map', ['{ a = "1", b = "2" }'], ['{ a = "1", b = "2" }', '{ a = "1", b = "3" }']],
  emptied: ['string', ['"a"'], ['"a"', '""']],
  emptied_map: ['map', ['{ a = "1" }'], ['{ a = "1" }', '{}']],
};

const hcl = (stage: 1 | 2) => REQUIRED_PROVIDERS + Object.entries(CASES).map(([name, row]) => `
resource "stateful_${row[0]}" "${name}" {
  desired = ${row[stage][0]}
  sensitive = false
  ${row[stage][1] ? `real = ${row[stage][1]}` : ''}
}
resource "null_resource" "${name}" {
  triggers = { hash = stateful_${row[0]}.${name}.hash }
}
output "${name}" { value = stateful_${row[0]}.${name}.hash }`).join('');

const changed = (...names: string[]) => Object.fromEntries(names.flatMap((name) => [
  [`stateful_${CASES[name][0]}.${name}`, 'update'],
  [`null_resource.${name}`, 'replace'],
]));

test('plain HCL with real and no commands replaces a null_resource exactly when there is a difference', () => steps({
  steps: [
    { before: installProvider, hcl: hcl(1) },
    {
      hcl: hcl(2),
      expectActions: changed('edited', 'different', 'emptied', 'emptied_map'),
      expectNonEmptyPlan: true,
      check: async (workspace) => {
        expect(workspace.outputs().edited).toBe('c450c726579d41e1daa46158c07c1ed4a81dddc5e8dcb96ad729bca95e0e6fac');
        const again = await workspace.plan();
        expect(again.actions).toEqual(changed('different', 'emptied', 'emptied_map'));
        expect(flat(again.output)).toContain('+ "b" = { + desired = "2" + real = "3" }');
      },
    },
  ],
}));
