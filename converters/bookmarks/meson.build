shipped_programs += files(
  'bookmarks.fcl',
  'chromium.fcl',
  'firefox.fcl',
  'marks.fcl',
  'marksync.fcl',
  'netscape.fcl',
  'safari.fcl',
  'xbel.fcl',
)
