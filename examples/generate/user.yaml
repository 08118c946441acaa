description: Someone who can sign in.
type: object
required: [user_name]
properties:
  user_name: { type: string, x-replace: true }
  role: { enum: [member, admin], default: member }
  groups: { type: array, items: { type: string } }
  home_address: { type: object, properties: { zip_code: { type: string } } }
  revision: { type: integer, readOnly: true }
