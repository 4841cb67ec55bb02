shipped_programs += files(
  'converters.fcl',
  'core.boom',
  'csv.fcl',
  'json.fcl',
  'list.boom',
  'merging.fcl',
  'plist.fcl',
  'prelude.fcl',
  'xml.fcl',
)
