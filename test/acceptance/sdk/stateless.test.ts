import * as fs from 'node:fs';
import * as path from 'node:path';
import { PACKAGE, ROOT, scratchDirectory, TERRAFORM, workspace } from '../support';

const STACK = `terraform {
  required_providers {
    vault = { source = "example.com/acme/vault" }
  }
}
provider "vault" { directory = "store" }
ephemeral "vault_ticket" "run" { holder = "ann" }
provider "vault" {
  alias     = "ticketed"
  directory = length(ephemeral.vault_ticket.run.token) == 36 ? "store" : "missing"
}
data "vault_files" "texts" {
  timeouts { read = "30s" }
}
data "vault_files" "tickets" {
  provider = vault.ticketed
  suffix   = ".ticket"
}
action "vault_audit" "note" {
  config { reason = provider::vault::slug("First Run", null) }
}
resource "terraform_data" "trigger" {
  lifecycle {
    action_trigger {
      events  = [after_create]
      actions = [action.vault_audit.note]
    }
  }
}
output "texts" { value = data.vault_files.texts.names }
output "tickets" { value = length(data.vault_files.tickets.names) }
`;

test('a built provider serves a data source, an ephemeral resource, an action and a function', async () => {
  const project = scratchDirectory();
  const entry = path.join(project, 'provider.ts');
  fs.mkdirSync(path.join(project, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(project, 'node_modules/cdktf-stateful'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/zod'), path.join(project, 'node_modules/zod'));
  fs.copyFileSync(path.join(ROOT, 'examples/vault-provider/provider.ts'), entry);
  const space = workspace({ terraform: TERRAFORM, provider: entry, files: { 'store/a.txt': '' } });
  space.hcl(STACK);

  const applied = await space.apply();

  expect(applied.output).toContain('Writing the audit log');
  expect(space.outputs()).toEqual({ texts: ['a.txt'], tickets: 1 });
  expect(space.read('store/audit.log')).toBe('first-run\n');
  expect(fs.readdirSync(space.path('store')).sort()).toEqual(['a.txt', 'audit.log']);
});
