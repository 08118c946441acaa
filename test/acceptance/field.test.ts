import { scratchDirectory } from './support';
import { vault } from '../field/kinds/vault';
import { runField } from '../field/run';

test('a provider from the spec of a real Vault manages nine kinds with no edit, and check leaves the server as it was', async () => {
  const { rows, faults } = await runField(vault, vault.kinds, scratchDirectory());
  expect(faults).toEqual([]);
  const unmet = rows.filter(({ failure, lines }) => failure || lines > 0);
  expect(unmet.map(({ kind, failure, lines }) => [kind.name, failure, lines])).toEqual([]);
  expect(rows).toHaveLength(9);
});
