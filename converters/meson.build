subdir('addresses')
subdir('bookmarks')
subdir('calendars')
