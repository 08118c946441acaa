description: A PostgreSQL role that can log in. Its ID is the OID that the server assigns.
type: object
required: [name]
properties:
  # A role that exists is found by its name.
  name: { type: string, x-key: true }
  # State that was written when this was maxConnections carries over.
  connectionLimit: { type: integer, minimum: -1, x-renamed-from: maxConnections }
  password: { type: string, writeOnly: true }
