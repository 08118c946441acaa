import * as fs from 'node:fs';
import * as path from 'node:path';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { Field, Kind } from './kind';
import { Server } from './servers/server';
import { Shell } from './shell';

/** What an author does: `new`, `check --all --fix`, any TypeScript, and `build`, with the packed package. */
export class Project {
  readonly source: string;
  readonly directory: string;
  private generated?: Record<string, Record<string, unknown>>;
  private readonly cli = path.join(process.env.STATEFUL_TEST_INSTALLATION!, 'node_modules/cdktf-stateful/lib/bin/cli.js');

  constructor(private readonly field: Field, private readonly server: Server, private readonly shell: Shell) {
    this.source = `example.com/field/${field.name}`;
    this.directory = path.join(shell.directory, 'provider');
  }

  async create(): Promise<void> {
    const spec = this.server.spec.startsWith('{') ? 'spec.json' : 'spec.yaml';
    fs.writeFileSync(path.join(this.shell.directory, spec), this.server.spec);
    await this.shell.succeed('.', process.execPath, this.cli, 'new', 'provider', '--source', this.source, '--openapi', spec);
    // In place of `npm install --save-dev zod`.
    fs.mkdirSync(path.join(this.directory, 'node_modules'));
    fs.symlinkSync(path.resolve('node_modules/zod'), path.join(this.directory, 'node_modules/zod'), 'junction');
  }

  /** Gives what is wrong with the server afterwards. The exit code does not count, as it also covers types that nobody wants. */
  async check(): Promise<string[]> {
    const before = await this.field.inventory(this.server);
    const args = ['check', 'provider.ts', '--all', '--fix', '--base-url', this.server.baseUrl];
    const { output } = await this.shell.run('provider', process.execPath, this.cli, ...args);
    const after = await this.field.inventory(this.server);
    return [
      ...(/\bworks\b/.test(output) && !output.includes('Usage:') ? [] : [`check found no type that works: ${output.split('\n')[0]}`]),
      ...after.filter((name) => !before.includes(name)).map((name) => `check left ${name}`),
      ...before.filter((name) => !after.includes(name)).map((name) => `check removed ${name}`),
    ];
  }

  /** Adds the kind's TypeScript, if it has any. Gives its resource type, if it has one, and the lines that were added. */
  typeOf(kind: Kind): { type?: string; lines: number } {
    let key = this.generatedKey(kind);
    const file = path.resolve('test/field/typescript', this.field.name, `${kind.name}.ts`);
    if (!fs.existsSync(file)) return { type: key && `${this.field.name}_${key}`, lines: 0 };
    key ??= `field_${kind.name.replaceAll('-', '_')}`;
    const text = fs.readFileSync(file, 'utf8');
    fs.writeFileSync(path.join(this.directory, `edit-${key}.ts`), text);
    const use = `import edit_${key} from './edit-${key}';\ntypes.${key} = { ...types.${key}, ...edit_${key} };\n`;
    fs.appendFileSync(path.join(this.directory, 'types.ts'), use);
    return { type: `${this.field.name}_${key}`, lines: text.split('\n').filter((line) => line.trim()).length };
  }

  build(): Promise<void> {
    return this.shell.succeed('provider', process.execPath, this.cli, 'build', '--runtime', 'node');
  }

  private loadTypes(): Record<string, Record<string, unknown>> {
    const entry = path.join(this.directory, 'types.ts');
    const { outputFiles } = buildSync({ entryPoints: [entry], bundle: true, packages: 'external', platform: 'node', write: false });
    const loaded = { exports: {} as { types: Record<string, Record<string, unknown>> } };
    compileFunction(outputFiles[0].text, ['module'])(loaded);
    return loaded.exports.types;
  }

  private generatedKey({ path: wanted }: Kind): string | undefined {
    // The first call comes before any edit.
    this.generated ??= this.loadTypes();
    return Object.entries(this.generated).find(([, { deleteOperation, readOperation }]) => {
      const route = [deleteOperation, readOperation].map((operation) => String(operation).split(' ')[1]).find(Boolean);
      return route && (wanted instanceof RegExp ? wanted.test(route) : route === wanted);
    })?.[0];
  }
}
