import { open as openInspector, url as inspectorUrl } from 'node:inspector';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { checkedBuild, failedProgram, programOf } from './program';
import { messageOf } from '../../core/diagnostic';
import { serveForDebugging } from '../../sdk/runtime/debug/serve';
import { CliCommand, UsageError } from '../command';

const INSPECTOR_PORT = 9229;

export const dev: CliCommand = {
  summary: 'Serve a provider of your own from its source, with no build and no init',
  help: `Usage: cdktf-stateful dev [ENTRY] [--inspect] [--inspect-port PORT]

Serves the provider that the file ENTRY exports, and prints the variable that makes Terraform use it. The default ENTRY is provider.ts.
Each Terraform command gets the source as it is when the command starts. Ctrl-C stops it.

  --inspect            Lets a debugger attach at 127.0.0.1:${INSPECTOR_PORT}.
  --inspect-port PORT  The same, at another port. With 0, the system picks one.`,

  async run(args) {
    const options = { 'inspect': { type: 'boolean' }, 'inspect-port': { type: 'string' } } as const;
    const { positionals, values: { inspect, 'inspect-port': port } } = parseArgs({ args, allowPositionals: true, options });
    if (positionals.length > 1) throw new UsageError(`Name one entry, not ${positionals.length}.`);
    if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 2 ** 16)) throw new UsageError(`"${port}" is not a port number.`);
    const entry = resolve(positionals[0] ?? 'provider.ts');
    const report = (text: string): void => void process.stderr.write(`${text}\n`);

    if ((inspect || port !== undefined) && !inspectorUrl()) {
      openInspector(Number(port ?? INSPECTOR_PORT), '127.0.0.1');
      if (!inspectorUrl()) throw new Error(`The port ${port ?? INSPECTOR_PORT} cannot be used. Name another with --inspect-port.`);
    }
    // While this copy is kept, a debugger can set breakpoints before Terraform first runs.
    const first = await checkedBuild(entry, inspectorUrl() !== undefined);
    // The top level of the entry runs in this process too. What it leaves running must not end an apply.
    if (!inspectorUrl()) process.on('uncaughtException', (error) => report(`An error was not caught: ${messageOf(error)}`));

    await serveForDebugging(first.definition.source, async () => {
      try {
        const build = await checkedBuild(entry, inspectorUrl() !== undefined);
        const { source } = first.definition;
        if (build.definition.source !== source) throw new Error(`Its source is no longer ${source}. Start \`cdktf-stateful dev\` again.`);
        report(`Loaded ${entry}`);
        return programOf(entry, build.code, build.archive?.());
      } catch (error) {
        report(messageOf(error));
        return failedProgram(entry, messageOf(error));
      }
    });
  },
};
