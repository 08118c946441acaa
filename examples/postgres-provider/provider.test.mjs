import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runSteps } from 'cdktf-stateful/testing';

const hcl = readFileSync('main.tf', 'utf8');

test('a role is created, updated and imported', () => runSteps({
  provider: 'provider.ts',
  steps: [
    { hcl, checkImport: { address: 'postgres_role.owner' } },
    { hcl: hcl.replace('= 20', '= 30'), expectActions: { 'postgres_role.app': 'update' } },
  ],
}));
