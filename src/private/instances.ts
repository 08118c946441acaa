import { ref, Token } from 'cdktf';
import { Construct } from 'constructs';
import { Prop } from './prop';
import { addressOf, Block } from './settings';
import { computed } from './values';

function isRepeated({ count, forEach }: Block): boolean {
  return count !== undefined || forEach !== undefined;
}

/** A token for an attribute. `accessor` is the member that the user called, for the error message. */
export function attributeOf(owner: Construct, resource: Block, attribute: string, accessor = attribute): string {
  if (isRepeated(resource)) new Prop(owner).refuse(`has count or forEach, so it has no single ${accessor}. Use instance(key).${accessor}.`);
  return Token.asString(ref(`${addressOf(resource)}.${attribute}`, resource.cdktfStack));
}

/** A token for an attribute of one instance. The key may be a token, or any text. */
export function instanceAttribute(owner: Construct, resource: Block, key: string | number, attribute: string): string {
  if (!isRepeated(resource)) new Prop(owner).refuse('has neither count nor forEach, so it has no instances. Leave out instance().');
  // This refers to all instances and then picks one, because a cross-stack reference can export only a whole expression.
  const all = `{for key, instance in ${addressOf(resource)} : key => instance.${attribute}}`;
  const reference = Token.asString(ref(all, resource.cdktfStack));
  return Token.asString(computed((embed) => `${embed(reference)}[${embed(key)}]`));
}
