"""Tables in spreadsheets and CSV files, as people lay them out and type them."""
