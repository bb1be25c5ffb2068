"""The reports of the numerical commands.

The modules `steady`, `evolution`, `spectrum` and `gap` each turn one kind of result into a page of
text, a JSON record and the rows of a CSV file. `plots` draws the results.
"""
