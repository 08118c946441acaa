import {
  App, CloudBackend, LocalBackend, NamedCloudWorkspace, NamedRemoteWorkspace, RemoteBackend, S3Backend, TerraformStack,
} from 'cdktf';
import { remoteRunWarnings } from '../../../../src/private/install/remote-runs';

function warnings(addBackend: (stack: TerraformStack) => unknown, platforms?: string[]): string[] {
  const stack = new TerraformStack(new App(), 'test');
  addBackend(stack);
  return remoteRunWarnings(stack, platforms);
}

test.each<[string, (stack: TerraformStack) => unknown]>([
  ['a cloud backend', (stack) => new CloudBackend(stack, { organization: 'acme', workspaces: new NamedCloudWorkspace('web') })],
  ['a remote backend', (stack) => new RemoteBackend(stack, { organization: 'acme', workspaces: new NamedRemoteWorkspace('web') })],
  ['an override', (stack) => stack.addOverride('terraform.cloud', { organization: 'acme' })],
])('%s gets a warning unless the stack has an executable for Linux', (_, backend) => {
  expect(warnings(backend)).toEqual([expect.stringContaining('may have no Node')]);
  expect(warnings(backend, ['darwin_arm64'])).toEqual([expect.stringContaining('add "linux_amd64"')]);
  expect(warnings(backend, ['darwin_arm64', 'linux_amd64'])).toEqual([]);
});

test('a backend that only stores state gets none', () => {
  expect(warnings((stack) => new LocalBackend(stack, {}))).toEqual([]);
  expect(warnings((stack) => new S3Backend(stack, { bucket: 'state', key: 'web' }))).toEqual([]);
});
