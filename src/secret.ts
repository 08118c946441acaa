import type { Command } from './command';
import { bindCommand, Owner } from './private/binding';
import { Prop } from './private/prop';
import type { StatefulProvider } from './provider';
import { SecretSpec } from '../provider/core/command';

/** A reference to a secret. It is resolved each time a command runs, so only the reference is in state. */
export class Secret {
  /** A variable in Terraform's environment. */
  public static fromEnvironment(name: string): Secret {
    return new Secret((prop) => ({ environment: prop.filledText(name ?? '') }));
  }

  /** A file's text, without its last line ending. The path is relative to the directory that the app was synthesized from. */
  public static fromFile(path: string): Secret {
    return new Secret((prop) => ({ file: prop.path(path ?? '') }));
  }

  /** What a command prints, without its last line ending. */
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
