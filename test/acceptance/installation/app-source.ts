interface SourceOptions {
  readonly stacks?: readonly string[];
  readonly esm?: boolean;
  /** More statements for each stack, which may use `stack`. */
  readonly more?: string;
}

/** The `main.js` of an app whose stacks each keep `{"foo":"bar"}` in a file named after the stack. */
export function appSource({ stacks = ['one'], esm = false, more = '' }: SourceOptions = {}): string {
  const load = (names: string, from: string) => (esm ? `import { ${names} } from '${from}';` : `const { ${names} } = require('${from}');`);
  return `
    ${load('App, TerraformStack', 'cdktf')}
    ${load('Command, StatefulMap, StatefulProvider', 'cdktf-stateful')}

    const app = new App();
    for (const name of ${JSON.stringify(stacks)}) {
      const stack = new TerraformStack(app, name);
      new StatefulProvider(stack, 'stateful');
      new StatefulMap(stack, 'settings', {
        desired: { foo: 'bar' },
        environment: { FILE: name + '.json' },
        onUpdate: Command.shell('cat > "$FILE"'),
        onRead: Command.shell('test -f "$FILE" || exit 44; cat "$FILE"'),
        onDelete: Command.shell('rm "$FILE"'),
      });
      ${more}
    }
    app.synth();`;
}
