"""What speaks for or against each option of a candidate. Evidence is named, and never vetoes.

Each module answers one question with its options, and for each a list of names such as
"column: name". `scoring` adds up what the weights say that those names are worth.
"""
