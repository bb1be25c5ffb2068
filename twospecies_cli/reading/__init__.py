"""The reader, which turns bytes into rate sets that know their file and line.

`sources` drives these steps, and turns a fault in any of them into an entry of its own:

1. `directories` finds the files, and `decoding` makes text of their bytes.
2. `documents` cuts the text into documents, and `parsing` builds a `tree` of each.
3. `locating` finds the mappings that should be rate sets, following `--key`.
4. `rate_sets` reads each of them, in the remaining steps.
5. `sorted_keys` gives each key its role, with `keys`, `moves`, `alphabets`, `fields` and `ends`.
6. `scope` evaluates the values, with `expressions` and `numerals`.
7. `unread` lists the keys that played no part, and `lost_ends` refuses any that holds an end.

`hints` and `syntax_errors` name the likely cause of a fault.
"""
