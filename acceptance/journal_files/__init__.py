"""From the rows of a journal file, in the forms that people keep, to drafts of entries."""
