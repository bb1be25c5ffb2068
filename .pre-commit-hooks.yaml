- id: tsp-classify
  name: tsp classify
  description: Check that rate files meet their expect key, by default that they are integrable.
  entry: twospecies classify --format concise
  language: python
  types_or: [yaml, json]
  files: (^|[^A-Za-z])rates([^A-Za-z]|$)
  require_serial: true
