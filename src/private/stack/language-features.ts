import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import { Construct } from 'constructs';
import { writeIfChanged } from '../../../provider/install/mirror';

const VERSIONS_ID = 'cdktf-stateful:versions';

/** Version constraints, by the extension of the file that holds them. OpenTofu reads `NAME.tofu` instead of `NAME.tf`. */
const FEATURES = {
  StatefulFunctions: { tf: '>= 1.8.0', tofu: '>= 1.8.0', needs: 'Terraform or OpenTofu 1.8 or later' },
  StatefulEphemeral: { tf: '>= 1.10.0', tofu: '>= 1.11.0', needs: 'Terraform 1.10 or OpenTofu 1.11, or later' },
  StatefulAction: { tf: '>= 1.14.0', tofu: '< 0.0.0', needs: 'Terraform 1.14 or later; OpenTofu has no actions' },
};

type Feature = keyof typeof FEATURES;

const used = new WeakMap<TerraformStack, Set<Feature>>();

export function requireFeature(stack: TerraformStack, feature: Feature): void {
  used.set(stack, (used.get(stack) ?? new Set<Feature>()).add(feature));
}

/**
 * Has synth write a `required_version` for each feature in use. An old Terraform checks that line before it fails on unknown syntax, and
 * quotes it, so the comment on the line serves as our error message. A separate file leaves the user's `required_version` alone.
 */
export function writeVersionsAtSynth(stack: TerraformStack): void {
  if (stack.node.tryFindChild(VERSIONS_ID)) return;
  addCustomSynthesis(new Construct(stack, VERSIONS_ID), {
    onSynthesize: ({ outdir, manifest }) => {
      for (const extension of ['tf', 'tofu'] as const) {
        const file = path.join(outdir, manifest.forStack(stack).workingDirectory, `stateful_versions.${extension}`);
        const blocks = [...used.get(stack) ?? []].map((name) =>
          `terraform {\n  required_version = "${FEATURES[name][extension]}" # ${name} needs ${FEATURES[name].needs}.\n}\n`);
        if (blocks.length > 0) writeIfChanged(file, blocks.join('\n'));
        else fs.rmSync(file, { force: true });
      }
    },
  });
}
