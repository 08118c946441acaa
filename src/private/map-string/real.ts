import { IResolvable } from 'cdktf';
import { Construct } from 'constructs';
import { addRead, ClassicWiring } from './wiring';
import { attributeOf, instanceAttribute } from '../instances';
import { Prop } from '../prop';
import { Block } from '../settings';
import { computed } from '../values';
import { StatefulProvider } from '../../provider';

/** What read gives once the construct's commands have finished. The attribute `real` in state never changes, so it cannot serve. */
export function realOf(owner: Construct, { resource, last }: ClassicWiring, key?: string | number): IResolvable {
  const prop = new Prop(owner, 'real');
  if (resource.reads.length === 0) prop.refuse('is the value that read gave, but there is no read. Add onRead.');
  if (key === undefined && (resource.count !== undefined || resource.forEach)) {
    prop.refuse('differs for each instance under count or forEach. Use realOf(key).');
  }
  // The first read runs before create and update.
  if (last !== resource && resource.reads.length === 1) addRead(owner, resource, last);
  const read = resource.reads[resource.reads.length - 1];
  const attribute = (block: Block, name: string): string =>
    (key === undefined ? attributeOf(owner, block, name) : instanceAttribute(owner, block, key, name));
  const [text, isSensitive] = [attribute(read, 'result.real'), attribute(resource, 'sensitive')];
  return computed((embed) => {
    if (StatefulProvider._of(resource, resource.provider)?.environment) {
      prop.refuse('is not available when the provider has an environment. Set environment on the construct, or use a StatefulObject.');
    }
    const { sensitivity } = resource;
    const value = `jsondecode(${embed(text)})`;
    if (sensitivity === undefined) return value;
    // A conditional would be sensitive whichever branch it took.
    return sensitivity === true ? `sensitive(${value})` : `[${value}, sensitive(${value})][${embed(isSensitive)} == true ? 1 : 0]`;
  });
}
