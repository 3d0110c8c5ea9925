"""Step 4: joins the lines that are left into paragraphs."""
