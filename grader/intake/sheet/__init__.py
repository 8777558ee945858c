"""The answer spreadsheet, after the lecturer has filled it in."""
