"""The conformed rulebook: each unit's text over time, and the filings that make it."""
