"""Step 1: sets aside what is on the page but is not its running text."""
