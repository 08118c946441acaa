import * as fs from 'node:fs';
import { TerraformStack, Testing } from 'cdktf';
import { ResourceType, StatefulResource } from '../../../src';
import { here } from '../../provider/process/support';
import { object, text } from '../../support/schemas';

test('a namespace that is set under its former name is refused with the name to use', () => {
  const content = { 'application/json': { schema: object({ name: text }) } };
  const get = { responses: { 200: { content } } };
  const paths = { '/orgs/{org}/repos': { post: { requestBody: { content }, ...get } }, '/repos/{owner}/{name}': { get, delete: {} } };
  const specFile = here('api.json');
  fs.writeFileSync(specFile, JSON.stringify({ openapi: '3.0.3', paths }));
  const stack = new TerraformStack(Testing.app(), 'stack');
  const resourceType = ResourceType.fromOpenApi(stack, 'repo', {
    specFile,
    baseUrl: 'http://127.0.0.1',
    path: '/orgs/{org}/repos',
    readOperation: 'GET /repos/{owner}/{name}',
    deleteOperation: 'DELETE /repos/{owner}/{name}',
  });
  expect(() => new StatefulResource(stack, 'web', { resourceType, desired: { org: 'acme', owner: 'acme', name: 'web' } }))
    .toThrow('desired.owner is now called org. Set only org.');
});
