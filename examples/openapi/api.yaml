openapi: 3.0.3
info: { title: Tracker, version: '1' }
paths:
  /projects:
    post:
      requestBody: { content: { application/json: { schema: { $ref: '#/components/schemas/NewProject' } } } }
      responses:
        '201': { $ref: '#/components/responses/Project' }
  /projects/{projectId}:
    parameters: [{ $ref: '#/components/parameters/ProjectId' }]
    get:
      responses:
        '200': { $ref: '#/components/responses/Project' }
    delete:
      responses:
        '204': { description: Deleted }
  /projects/{projectId}/tasks:
    parameters: [{ $ref: '#/components/parameters/ProjectId' }]
    post:
      requestBody: { content: { application/json: { schema: { $ref: '#/components/schemas/Task' } } } }
      responses:
        '201': { $ref: '#/components/responses/Task' }
  /projects/{projectId}/tasks/{taskId}:
    parameters:
      - $ref: '#/components/parameters/ProjectId'
      - { name: taskId, in: path, required: true, schema: { type: integer } }
    get:
      responses:
        '200': { $ref: '#/components/responses/Task' }
    patch:
      requestBody: { content: { application/json: { schema: { $ref: '#/components/schemas/Task' } } } }
      responses:
        '200': { $ref: '#/components/responses/Task' }
    delete:
      responses:
        '204': { description: Deleted }
components:
  parameters:
    ProjectId: { name: projectId, in: path, required: true, schema: { type: integer } }
  responses:
    Project:
      description: A project
      content: { application/json: { schema: { $ref: '#/components/schemas/Project' } } }
    Task:
      description: A task
      content: { application/json: { schema: { $ref: '#/components/schemas/Task' } } }
  schemas:
    NewProject:
      type: object
      required: [name]
      properties:
        name: { type: string }
    Project:
      allOf:
        - $ref: '#/components/schemas/NewProject'
        - properties: { id: { type: integer }, webUrl: { type: string } }
    Task:
      type: object
      required: [title]
      properties:
        id: { type: integer, readOnly: true }
        title: { type: string }
        priority: { type: string, enum: [low, high], nullable: true }
