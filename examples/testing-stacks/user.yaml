type: object
required: [userName]
properties:
  userName: { type: string, x-replace: true }
  role: { enum: [reader, admin], default: reader }
  homeAddress: { type: object, properties: { zipCode: { type: string } } }
  homePath: { type: string, readOnly: true }
