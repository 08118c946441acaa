import * as fs from 'node:fs';
import * as path from 'node:path';
import { Annotations, TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import { Construct } from 'constructs';
import { Documents, loadDocuments } from '../../../provider/schema/load-documents';
import { mirrorWarnings } from '../../../provider/install/cli-configuration';
import {
  LOCAL_MIRROR, packIntoMirror, PROVIDER_NAME, PROVIDER_SOURCE, providerVersion, writeIfChanged,
} from '../../../provider/install/mirror';
import { windowsLauncher } from '../../../provider/install/windows/launcher';
import { HELPER_PATH } from '../../../provider/settings/wiring';
import { Binaries } from './binaries';
import { helperLauncher } from './launcher';
import { Requirement, updateLockFile, versionCeiling } from './lock-file';
import { Prop } from '../prop';
import { remoteRunWarnings } from './remote-runs';

const INSTALLATION_ID = 'cdktf-stateful:installation';
const WINDOWS = 'windows_amd64';

const shipped = new WeakMap<TerraformStack, Binaries>();

/** Has synth install single executables in place of the programs that need Node. */
export function shipBinaries(stack: TerraformStack, prop: Prop, mirror: string, platforms: string[]): void {
  if (shipped.has(stack)) prop.refuse('is set on another StatefulProvider too. It applies to the whole stack, so set it only once.');
  shipped.set(stack, new Binaries(prop, path.resolve(mirror), [...new Set(platforms)], providerVersion(programsDirectory())));
}

/** Has synth put the provider where Terraform finds it, in the stack's output directory. `Testing.synth` skips this. */
export function installProviderAtSynth(stack: TerraformStack): void {
  if (stack.node.tryFindChild(INSTALLATION_ID)) {
    return;
  }
  addCustomSynthesis(new Construct(stack, INSTALLATION_ID), {
    onSynthesize: (session) => {
      installProvider(stack, path.join(session.outdir, session.manifest.forStack(stack).workingDirectory));
      const warnings = [...mirrorWarnings(process.env), ...remoteRunWarnings(stack, shipped.get(stack)?.platforms)];
      warnings.forEach((warning) => Annotations.of(stack).addWarning(warning));
    },
  });
}

/** Installs the program that the classic wiring calls, as `.stateful/helper` in the stack's directory. */
export function installHelper(stack: TerraformStack, stackDirectory: string, shared: boolean): void {
  const binaries = shipped.get(stack);
  const helper = path.join(stackDirectory, HELPER_PATH);
  writeIfChanged(`${helper}.cjs`, fs.readFileSync(path.join(programsDirectory(), 'helper.js')));
  writeIfChanged(helper, helperLauncher(shared, binaries), 0o755);
  // On Windows, Terraform adds the extension to the helper's name.
  if (binaries?.platforms.includes(WINDOWS)) binaries.copy(WINDOWS, `${helper}.exe`);
  else if (process.platform === 'win32') writeIfChanged(`${helper}.exe`, windowsLauncher(`${path.basename(helper)}.cjs`));
  else fs.rmSync(`${helper}.exe`, { force: true });
}

export function documents(): Documents {
  return loadDocuments(programsDirectory());
}

function installProvider(stack: TerraformStack, stackDirectory: string): void {
  const programs = programsDirectory();
  const binaries = shipped.get(stack);
  const version = binaries?.version ?? providerVersion(programs);
  const mirror = path.join(stackDirectory, LOCAL_MIRROR);
  const packed = binaries ? undefined : packIntoMirror(programs, mirror);
  const installed = binaries ? [binaries.addTo(mirror)] : packed?.archives ?? [];
  const versions = path.join(mirror, PROVIDER_SOURCE);
  for (const other of fs.readdirSync(versions).map((name) => path.join(versions, name)).filter((entry) => !installed.includes(entry))) {
    fs.rmSync(other, { recursive: true, force: true });
  }

  // Keeps `init -upgrade` from preferring another build, from a mirror in the user's home directory.
  const pin = { terraform: { required_providers: { [PROVIDER_NAME]: { source: PROVIDER_SOURCE, version: versionCeiling(version) } } } };
  writeIfChanged(path.join(stackDirectory, 'stateful_override.tf.json'), `${JSON.stringify(pin, undefined, 2)}\n`);

  const lockFile = path.join(stackDirectory, '.terraform.lock.hcl');
  const locks = fs.existsSync(lockFile) ? fs.readFileSync(lockFile, 'utf8') : '';
  writeIfChanged(lockFile, updateLockFile(locks, version, requirementsOf(stack), packed ? [packed.hash] : binaries?.lockHashes));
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

/** The package's lib/bin directory. This works both from the compiled file and from the source. */
function programsDirectory(): string {
  const tree = path.join(__dirname, '..', '..', '..');
  return path.join(tree, fs.existsSync(path.join(tree, 'package.json')) ? 'lib' : '.', 'bin');
}
