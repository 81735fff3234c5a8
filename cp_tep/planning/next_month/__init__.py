"""The month after a planned one: its accounts, its border days and its fair shares."""
