import type { Command } from './command';
import { bindCommand, Owner } from './private/binding';
import { Prop } from './private/prop';
import type { StatefulProvider } from './provider';
import { SecretSpec } from '../provider/settings/command';

/** A reference to a secret. The value is looked up each time a command runs, so state holds only the reference. */
export class Secret {
  /** Reads the secret from an environment variable of the Terraform process. */
  public static fromEnvironment(name: string): Secret {
    return new Secret((prop) => ({ environment: prop.filledText(name ?? '') }));
  }

  /** Reads the secret from a file, without its final line ending. A relative path starts from the app's directory. */
  public static fromFile(path: string): Secret {
    return new Secret((prop) => ({ file: prop.path(path ?? '') }));
  }

  /** Runs a command and uses what it prints, without the final line ending. */
  public static fromCommand(command: Command): Secret {
    return new Secret((prop, owner) => ({ command: bindCommand(prop, command ?? null, owner) }));
  }

  /** @internal */
  public static _heldBy(provider: StatefulProvider, name: string): Secret {
    return new Secret((prop, owner) => {
      owner.checkProviderSecret(prop, provider);
      return { provider: name };
    });
  }

  private constructor(private readonly bind: (prop: Prop, owner: Owner) => SecretSpec) {}

  /** @internal */
  public _bindSecret(prop: Prop, owner: Owner): SecretSpec {
    return this.bind(prop, owner);
  }
}
