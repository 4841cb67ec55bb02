shipped_programs += files(
  'bookmarks/paper.fcl',
  'calendars/busy.fcl',
  'secure/calendar.boom',
  'strings/bibtex.boom',
  'strings/composers.boom',
  'strings/wiki.boom',
)
