shipped_programs += files(
  'calendars.fcl',
  'events.fcl',
  'eventscsv.fcl',
  'icalendar.fcl',
)
