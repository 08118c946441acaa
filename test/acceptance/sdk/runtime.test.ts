import * as fs from 'node:fs';
import * as path from 'node:path';
import { PACKAGE, ROOT, scratchDirectory, TERRAFORM, workspace } from '../support';

const PROVIDER = `import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { defineAction, defineProvider, defineResource } from 'cdktf-stateful/provider';
import { z } from 'zod';

const text = z.string().optional();
const counter = defineResource({
  schema: z.object({
    small: z.int64().default(7n), large: z.int64(), plain: z.number(), a: text, b: text, c: text, seen: z.string().meta({ readOnly: true }),
  }).refine(({ a, b }) => !(a && b), 'Set a or b, not both.').refine(({ c }) => c !== undefined, 'Set c.'),
  create({ desired: { small, large, plain } }) {
    execFileSync(process.execPath, ['-e', 'console.log("x".repeat(200000)); console.log("child is done")'], { stdio: 'inherit' });
    return { id: 'one', seen: [typeof small, small, large, plain, process.env.NODE_TLS_REJECT_UNAUTHORIZED ?? 'checked'].join(' ') };
  },
  delete() {},
});
const secret = z.string().meta({ writeOnly: true });
const send = defineAction({
  schema: z.object({ token: secret, login: z.object({ password: secret }) }),
  invoke: ({ desired }) => writeFileSync('sent', desired.token + desired.login.password),
});
export default defineProvider({ source: 'example.com/acme/lab', version: '1.0.0', resources: { counter }, actions: { send } });
`;

const stack = (more: string) => `terraform {
  required_providers {
    lab = { source = "example.com/acme/lab" }
  }
}
variable "token" {
  ephemeral = true
  default   = "s3cret"
}
action "lab_send" "it" {
  config {
    token = var.token
    login = { password = var.token }
  }
}
resource "terraform_data" "later" {
  lifecycle {
    action_trigger {
      events  = [after_create]
      actions = [action.lab_send.it]
    }
  }
}
resource "lab_counter" "it" {
  large = 9223372036854775807
  plain = 1152921504606846977
  a     = "a"
  c     = terraform_data.later.id
  ${more}
}
output "seen" { value = lab_counter.it.seen }
`;

test('a built provider takes large integers, unknown and ephemeral values, and a child that prints a long line', async () => {
  const project = scratchDirectory();
  const entry = path.join(project, 'provider.ts');
  fs.mkdirSync(path.join(project, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(project, 'node_modules/cdktf-stateful'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/zod'), path.join(project, 'node_modules/zod'));
  fs.writeFileSync(entry, PROVIDER);
  const log = path.join(project, 'log');
  const env = { TF_LOG: 'debug', TF_LOG_PATH: log, NODE_TLS_REJECT_UNAUTHORIZED: '0' };
  const space = workspace({ terraform: TERRAFORM, provider: entry, env });

  space.hcl(stack('b = "b"'));
  await expect(space.plan()).rejects.toThrow('Set a or b, not both.');

  space.hcl(stack(''));
  await space.apply();
  expect(space.outputs()).toEqual({ seen: 'bigint 7 9223372036854775807 1152921504606846977 checked' });
  expect(space.read('sent')).toBe('s3crets3cret');
  expect(fs.readFileSync(log, 'utf8')).toMatch(/lab.*: child is done/);
});
