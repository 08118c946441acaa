import { orElse } from '../../core/or-else';
import { Redactor } from '../../process/redactor';

/** The sensitive values of a provider block, and those that its author has passed to `addSecret`. */
export class Secrets {
  private readonly names = new Map<string, string>();
  private readonly redactor = new Redactor();

  public add(secret: string, name: string): void {
    for (const text of [secret, passwordIn(secret)].filter((each) => each !== '')) {
      this.names.set(text, name);
      this.redactor.add(text, name);
    }
  }

  public addTo(redactor: Redactor): void {
    this.names.forEach((name, secret) => redactor.add(secret, name));
  }

  public hide(text: string): string {
    return this.redactor.text(text);
  }

  /** For the provider's own messages. A short secret is hidden only as a whole word, or it would garble the text. */
  public hideWords(text: string): string {
    return this.redactor.output(text).shown;
  }
}

/** A client takes a connection string apart, and may then quote the password alone. */
function passwordIn(text: string): string {
  return orElse('', () => decodeURIComponent(new URL(text).password));
}
