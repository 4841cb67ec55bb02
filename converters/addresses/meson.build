shipped_programs += files(
  'addresses.fcl',
  'cardfacts.fcl',
  'cards.fcl',
  'cardsync.fcl',
  'contactscsv.fcl',
  'googlecontacts.fcl',
  'mailcontacts.fcl',
  'vcard.fcl',
  'vcardlabels.fcl',
  'vcardversions.fcl',
  'xcard.fcl',
)
