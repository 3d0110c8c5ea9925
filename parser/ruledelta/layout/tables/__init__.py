"""Step 3: finds the tables.

`ruled` reads a drawn grid. `unruled` reads any other table, through `pieces`, `extent`, `columns`,
`slots`, `rows`, `head` and `row_spans` in that order. `continued` joins tables over page breaks.
"""
