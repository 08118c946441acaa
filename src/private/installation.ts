import * as fs from 'node:fs';
import * as path from 'node:path';
import { Annotations, TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import { Construct } from 'constructs';
import { Documents, loadDocuments } from '../../provider/contract/documents';
import { addToMirror, LOCAL_MIRROR, PROVIDER_NAME, PROVIDER_SOURCE, providerVersion, writeIfChanged } from '../../provider/contract/mirror';
import { mirrorWarnings } from './cli-configuration';
import { helperLauncher } from './launcher';
import { Requirement, updateLockFile, versionCeiling } from './lock-file';

const INSTALLATION_ID = 'cdktf-stateful:installation';

/** Has synth put the provider where Terraform finds it, in the stack's output directory. `Testing.synth` skips this. */
export function installProviderAtSynth(stack: TerraformStack): void {
  if (stack.node.tryFindChild(INSTALLATION_ID)) {
    return;
  }
  addCustomSynthesis(new Construct(stack, INSTALLATION_ID), {
    onSynthesize: (session) => {
      installProvider(stack, path.join(session.outdir, session.manifest.forStack(stack).workingDirectory));
      mirrorWarnings(process.env).forEach((warning) => Annotations.of(stack).addWarning(warning));
    },
  });
}

/** Installs the program that the classic wiring calls, as `.stateful/helper` in the stack's directory. */
export function installHelper(stackDirectory: string, shared: boolean): void {
  const helper = path.join(stackDirectory, '.stateful', 'helper');
  writeIfChanged(`${helper}.cjs`, fs.readFileSync(path.join(programsDirectory(), 'helper.js')));
  writeIfChanged(`${helper}.cmd`, '@node "%~dp0helper.cjs" %*\r\n');
  writeIfChanged(helper, helperLauncher(shared), 0o755);
}

export function documents(): Documents {
  return loadDocuments(programsDirectory());
}

function installProvider(stack: TerraformStack, stackDirectory: string): void {
  const programs = programsDirectory();
  const version = providerVersion(programs);
  const versions = path.dirname(addToMirror(programs, path.join(stackDirectory, LOCAL_MIRROR), PROVIDER_NAME));
  for (const other of fs.readdirSync(versions).filter((name) => name !== version)) {
    fs.rmSync(path.join(versions, other), { recursive: true, force: true });
  }

  // Keeps `init -upgrade` from preferring another build, from a mirror in the user's home directory.
  const pin = { terraform: { required_providers: { [PROVIDER_NAME]: { source: PROVIDER_SOURCE, version: versionCeiling(version) } } } };
  writeIfChanged(path.join(stackDirectory, 'stateful_override.tf.json'), `${JSON.stringify(pin, undefined, 2)}\n`);

  const lockFile = path.join(stackDirectory, '.terraform.lock.hcl');
  const locks = fs.existsSync(lockFile) ? fs.readFileSync(lockFile, 'utf8') : '';
  writeIfChanged(lockFile, updateLockFile(locks, version, requirementsOf(stack)));
}

interface Fragment {
  readonly terraform?: { readonly required_providers?: Record<string, Partial<Requirement>> };
}

/** The stack's `required_providers`, without the cost of synthesizing all of it once more. */
function requirementsOf(stack: TerraformStack): Requirement[] {
  const fragments: Fragment[] = [...stack.allProviders().map((provider) => provider.toTerraform()), stack['rawOverrides']];
  const requirements = new Map<string, Requirement>();
  for (const [name, requirement] of fragments.flatMap((fragment) => Object.entries(fragment.terraform?.required_providers ?? {}))) {
    const earlier = requirements.get(name);
    requirements.set(name, { source: requirement?.source ?? earlier?.source ?? name, version: requirement?.version ?? earlier?.version });
  }
  return [...requirements.values()];
}

/** The package's lib/bin, whether this file runs compiled or as source. */
function programsDirectory(): string {
  const tree = path.join(__dirname, '..', '..');
  return path.join(tree, fs.existsSync(path.join(tree, 'package.json')) ? 'lib' : '.', 'bin');
}
