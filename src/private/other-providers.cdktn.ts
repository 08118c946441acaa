/*
 * Takes the place of other-providers.ts in cdktn-stateful, which depends on no prebuilt provider package.
 * These classes synthesize what the prebuilt ones do, versions included, so that a lock file holds for both packages.
 */
import { TerraformDataSource, TerraformMetaArguments, TerraformProvider, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';

const NULL = { providerName: 'null', providerVersion: '3.2.4' };
const EXTERNAL = { providerName: 'external', providerVersion: '2.3.5' };

export class NullProvider extends TerraformProvider {
  public constructor(scope: Construct, id: string) {
    super(scope, id, { terraformResourceType: 'null', terraformProviderSource: 'null', terraformGeneratorMetadata: NULL });
  }
}

export class ExternalProvider extends TerraformProvider {
  public constructor(scope: Construct, id: string) {
    super(scope, id, { terraformResourceType: 'external', terraformProviderSource: 'external', terraformGeneratorMetadata: EXTERNAL });
  }
}

export class NullResource extends TerraformResource {
  public constructor(scope: Construct, id: string, { triggers, ...meta }: TerraformMetaArguments & { triggers: Record<string, string> }) {
    super(scope, id, { ...meta, terraformResourceType: 'null_resource', terraformGeneratorMetadata: NULL });
    this.addOverride('triggers', triggers);
  }
}

export class DataExternal extends TerraformDataSource {
  public constructor(scope: Construct, id: string, { program, ...meta }: TerraformMetaArguments & { program: string[] }) {
    super(scope, id, { ...meta, terraformResourceType: 'external', terraformGeneratorMetadata: EXTERNAL });
    this.addOverride('program', program);
  }
}
