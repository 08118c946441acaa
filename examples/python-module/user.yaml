type: object
required: [userName]
properties:
  userName: { type: string, pattern: '^[a-z]+$', x-replace: true }
  role: { enum: [reader, admin], default: reader }
  homePath: { type: string, readOnly: true, x-stable: true }
