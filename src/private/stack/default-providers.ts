import { TerraformProvider, TerraformStack } from 'cdktf';
import { ExternalProvider, NullProvider } from '../other-providers';
import { StatefulProvider } from '../../provider';

const PROVIDER_CLASSES = { stateful: StatefulProvider, null: NullProvider, external: ExternalProvider };

export type ProviderName = keyof typeof PROVIDER_CLASSES;

/** Gives the stack a default configuration of each provider, unless the user declares one, before or after this call. */
export function ensureProviders(stack: TerraformStack, names: readonly ProviderName[]): void {
  for (const name of names) {
    const id = `cdktf-stateful:default-${name}`;
    if (!stack.node.tryFindChild(id)) {
      makeFallback(new PROVIDER_CLASSES[name](stack, id));
    }
  }
}

/** Makes a provider emit its block only if the user declared no default one, which is not known until synth. */
function makeFallback(fallback: TerraformProvider): void {
  for (const method of ['toTerraform', 'toHclTerraform'] as const) {
    const emit: () => { provider: unknown } = fallback[method].bind(fallback);
    fallback[method] = (): object => {
      const declared = fallback.cdktfStack.allProviders()
        .filter((provider) => provider !== fallback && provider.terraformResourceType === fallback.terraformResourceType);
      if (declared.some((provider) => provider.alias === undefined)) {
        return {};
      }
      // An aliased provider already states the source and version, and the user's choice takes precedence.
      return declared.length > 0 ? { provider: emit().provider } : emit();
    };
  }
}
