shipped_programs += files(
  'calendars.fcl',
  'events.fcl',
  'eventscsv.fcl',
  'eventsync.fcl',
  'icalendar.fcl',
)
