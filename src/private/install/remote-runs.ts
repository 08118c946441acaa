import { TerraformBackend, TerraformStack } from 'cdktf';
import { PACKAGE_NAME } from '../package-name';

interface Fragment {
  readonly terraform?: { readonly cloud?: unknown; readonly backend?: { readonly remote?: unknown } };
}

/** Says what to do if the stack's backend may run Terraform on a machine where the provider cannot start. */
export function remoteRunWarnings(stack: TerraformStack, shippedPlatforms: readonly string[] = []): string[] {
  if (shippedPlatforms.some((platform) => platform.startsWith('linux_'))) return [];
  const backends = stack.node.findAll().filter((construct): construct is TerraformBackend => TerraformBackend.isBackend(construct));
  const fragments: Fragment[] = [...backends.map((backend) => backend.toTerraform()), stack['rawOverrides']];
  if (!fragments.some(({ terraform }) => terraform?.cloud || terraform?.backend?.remote)) return [];
  const [problem, fix] = shippedPlatforms.length > 0
    ? ['runs Linux, and the binaries option lists no Linux platform', 'add "linux_amd64" to its platforms']
    : ['may have no Node, which the stateful provider needs', 'give StatefulProvider the binaries option with that platform'];
  return [
    `This stack has a cloud or remote backend. A remote runner ${problem}. `
    + `Run \`npx --no ${PACKAGE_NAME} binaries\`, which builds for linux_amd64 among others, and ${fix}. `
    + 'You can ignore this if the workspace\'s execution mode is local, or if its agents can start the provider.',
  ];
}
