"""Step 2: puts the pages on a sheet, and the columns on a page, in reading order."""
