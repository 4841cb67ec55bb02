"""Seeded histories of edits and syncs, judged by a model that knows which record is which.

The applications (vcard, icalendar, tables, browsers) read and write the real files without Focal.
The editor changes their records, merging says what a sync should then give, evidence says what the
files leave open, and checking compares. A history ties these together; run.py runs many.
"""
