import { TerraformProvider } from 'cdktf';
import { Construct } from 'constructs';
import { Owner } from '../binding';
import { describe, Prop } from '../prop';
import { METHODS } from '../../../provider/settings/method-table';
import { HANDLER_OVER_SSH, isHandlerOverSsh } from '../../../provider/settings/options';
import { Settings } from '../../../provider/settings/settings';
import type { Handler } from '../../handler';
import { StatefulProvider } from '../../provider';
import { LifecycleCommands } from '../../stateful-props';

/* Binding for the constructs whose commands run inside the provider, which is all but maps and strings. */

export function ownerOf(construct: Construct, provider: TerraformProvider | undefined): Owner {
  return {
    checkProviderSecret(prop, holder): void {
      if (holder === StatefulProvider._of(construct, provider)) return;
      prop.refuse(`comes from addSecret() on ${holder.node.path}, which is not this construct's provider. Set provider to that one.`);
    },
  };
}

export function bindHandler(prop: Prop, props: LifecycleCommands & { handler?: Handler; ssh?: unknown }, owner: Owner): Settings {
  const { handler } = props;
  const given = METHODS.filter((method) => props[method.prop]);
  const command = given.find(({ isBasic }) => isBasic)?.prop;
  if (command) prop.at('handler').refuse(`and ${command} are both set, but a handler serves every event. Remove one of them.`);
  if (typeof handler?._bindHandler !== 'function') {
    return prop.at('handler').refuse(`must be a Handler, but is ${describe(handler)}. Use a factory such as Handler.fromModule().`);
  }
  const settings = handler._bindHandler(prop.at('handler'), { ...owner, isRemote: props.ssh !== undefined });
  if (isHandlerOverSsh({ ...settings, ssh: props.ssh })) prop.at('ssh').refuse(`${HANDLER_OVER_SSH}.`);
  // A prop such as isReady wins over the handler's own command, and is bound with the construct's other props.
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !given.some(({ attribute }) => attribute === name)));
}
