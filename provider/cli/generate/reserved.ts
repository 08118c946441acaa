const words = (text: string): string[] => text.trim().split(/\s+/);

/** Keywords of C#, Go, Java and Python. */
const KEYWORDS = words(`
  abstract and append as assert async await base bool boolean break byte cap case catch chan char checked class close complex
  complex128 complex64 const continue copy decimal def default defer del delegate delete do double elif else enum error event
  except explicit extends extern fallthrough false final finally fixed float float32 float64 for foreach from func global go goto
  if imag implements implicit import in instanceof int int16 int32 int64 int8 interface internal iota is lambda len lock long make
  map namespace native new nil none nonlocal not null object operator or out override package panic params pass private protected
  public raise range readonly real recover ref return rune sbyte sealed select self short sizeof stackalloc static strictfp string
  struct super switch synchronized this throw throws transient true try type typeof uint uint16 uint32 uint64 uint8 uintptr ulong
  unchecked unsafe ushort using var virtual void volatile while with yield`);

/** What no member can be called: keywords, what jsii prohibits, and what every object has. */
export const RESERVED = [...KEYWORDS, ...words(`
  build builder equals hashCode constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf
  resolve creationStack asToken`)];

/** The props and members that a resource has already, private ones too. In Java, `getListAttribute` takes `listAttribute`. */
export const INHERITED = words(`
  resourceType tfResourceType writeOnly writeOnlyVersion connection count dependsOn forEach lifecycle provider provisioners
  id instance output outputBoolean outputList outputNumber outputString outputs outputsOf args shape movedFrom
  node with cdktfStack constructNodeMetadata fqn friendlyUniqueId rawOverrides addOverride overrideLogicalId resetOverrideLogicalId
  terraformGeneratorMetadata terraformMetaArguments terraformResourceType toHclTerraform toMetadata toTerraform
  addMoveTarget hasResourceMove importFrom interpolationForAttribute moveFromId moveTo moveToId synthesizeAttributes
  synthesizeHclAttributes anyMapAttribute booleanAttribute booleanMapAttribute listAttribute numberAttribute numberListAttribute
  numberMapAttribute stringAttribute stringMapAttribute isConstruct isTerraformElement isTerraformResource
  markWriteOnlyAttribute registerProviderFeatureUsage`);
