import { TerraformStack, Testing } from 'cdktf';
import { StatefulProvider } from '../../../src';

const JSII_TYPE = Symbol.for('jsii.rtti');

/** A stack of a class from a jsii library, which extends the class with this name. */
function stackFrom(fqn: string): TerraformStack {
  const Base = Object.defineProperty(class extends TerraformStack {}, JSII_TYPE, { value: { fqn } });
  const Derived = Object.defineProperty(class extends Base {}, JSII_TYPE, { value: { fqn: 'acme.TerraformStack' } });
  return new Derived(Testing.app(), 'stack');
}

test('a stack that derives from the other framework is refused', () => {
  expect(() => new StatefulProvider(stackFrom('cdktn.TerraformStack'), 'stateful'))
    .toThrow(/^stack: .* Install cdktn-stateful in its place/);
});

test('a stack from another copy of the same framework is accepted', () => {
  expect(() => new StatefulProvider(stackFrom('cdktf.TerraformStack'), 'stateful')).not.toThrow();
});
