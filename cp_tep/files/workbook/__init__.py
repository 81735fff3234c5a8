"""An instance as a workbook or a folder of CSV files, with one table on each sheet."""
