import { Certificate } from './certificate';
import { Address } from './listen';

export const MAGIC_COOKIE = 'd602bf8f470bc67ca7faa0386276bbdd4330efaf76d1a219cb4d6991ca9872b2';

const GO_PLUGIN_VERSION = '1';
const PROTOCOL_VERSION = '6';

/** Returns the reason why we cannot serve the process that started us, or `undefined` if we can. */
export function refusal(environment: NodeJS.ProcessEnv): string | undefined {
  if (environment.TF_PLUGIN_MAGIC_COOKIE !== MAGIC_COOKIE) {
    return 'This program is a provider: Terraform or OpenTofu starts it when a configuration needs it. '
      + 'Run `terraform apply` or `tofu apply` instead.';
  }
  const offered = environment.PLUGIN_PROTOCOL_VERSIONS;
  if (offered && !offered.split(',').includes(PROTOCOL_VERSION)) {
    return `This provider speaks plugin protocol ${PROTOCOL_VERSION}, but was offered only ${offered}. `
      + 'Use Terraform 1.5 or later, or OpenTofu 1.8 or later.';
  }
  return undefined;
}

/** The line on standard output that tells Terraform where to connect, and which certificate to trust. */
export function handshakeLine({ network, address }: Address, certificate?: Certificate): string {
  const unpadded = certificate?.der.toString('base64').replaceAll('=', '') ?? '';
  return `${[GO_PLUGIN_VERSION, PROTOCOL_VERSION, network, address, 'grpc', unpadded].join('|')}\n`;
}
