import { Redactor } from '../../process/redactor';

/** The sensitive values of a provider block. */
export class Secrets {
  private readonly names = new Map<string, string>();
  private readonly redactor = new Redactor();

  public add(secret: string, name: string): void {
    if (secret === '') return;
    this.names.set(secret, name);
    this.redactor.add(secret, name);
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
