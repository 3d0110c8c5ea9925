"""Step 3: finds tables, by their rulings, by white space, or by counting cells."""
