import * as fs from 'node:fs';
import * as path from 'node:path';

/** A plan as Terraform printed it, without progress, source locations, and values that differ between runs. */
export class PlanText {
  public readonly warnings: string[];
  private readonly blocks: string[];
  private readonly summary: string;

  public constructor(output: string) {
    const text = output
      .replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/g, '<uuid>')
      .replace(/"\d{12,}"/g, '"<number>"')
      // Synth bundles a module, so its digest depends on the bundler's version.
      .replace(/(?<=\.mjs: )\w{16} -> \w{16}/g, '<digest> -> <digest>')
      .replace(/<<-EOT\n[^]*?\n +EOT/g, '<shell text>');
    const parts = /will perform the following actions:\n\n([^]*?)\n\n(Plan: .*)\n([^]*)/.exec(text);
    if (!parts) throw new Error(`Terraform planned no change:\n${output}`);
    this.blocks = parts[1].split(/\n\n(?= {2}# )/);
    this.summary = parts[2];
    this.warnings = (parts[3].match(/^Warning: [^]*?(?=\n+Warning: |\n+─|$(?![^]))/gm) ?? [])
      .map((warning) => warning.replace(/\n\n {2}with [^]*?\n\n/, '\n\n').trim())
      .sort();
  }

  public get addresses(): string[] {
    return this.blocks.map((block) => block.trim().split(' ')[1]);
  }

  /** The part for one resource, on one line. */
  public of(address: string): string {
    const block = this.blocks[this.addresses.indexOf(address)];
    if (block === undefined) throw new Error(`The plan has nothing for ${address}.`);
    return block.replace(/\s+/g, ' ');
  }

  /** The attributes and keys of a resource that are marked with "forces replacement". */
  public forcing(address: string): string[] {
    return this.blocks[this.addresses.indexOf(address)].match(/\w+(?="? += .*# forces replacement)/g) ?? [];
  }

  /** `STATEFUL_RECORD_PLANS=1` writes the fixture first. */
  public expectFixture(name: string): void {
    const file = path.join(__dirname, `${name}.txt`);
    const text = `${[...this.blocks, this.summary, ...this.warnings].join('\n\n')}\n`;
    if (process.env.STATEFUL_RECORD_PLANS === '1') fs.writeFileSync(file, text);
    expect(text).toBe(fs.readFileSync(file, 'utf8'));
  }
}
