"""The limits on input and work. docs/rate-files.md lists them for users."""

DOCUMENT_CHARACTERS = 8_000_000
DOCUMENT_NODES = 500_000  # an alias counts as everything it stands for
NESTING = 64  # of YAML collections, of brackets, and of names defined by other names
EXPRESSION_CHARACTERS = 2_000
SET_CHARACTERS = 50_000  # of all the expressions that one rate set uses
DIGITS = 400  # of a numerator or denominator; enough for every double written in decimal
EXPONENT = 1_000
SYMBOLIC_DEGREE = 64
SYMBOLIC_SIZE = 2_000  # operators and operands in one value, with its names written out
FREE_SYMBOLS = 24
READING_SECONDS = 1.0
CLASSIFYING_SECONDS = 2.5
SEARCHING_SECONDS = 1.0  # for single-defect values, and again for values outside the ranges
ENDS_SECONDS = 20.0  # to decide the ends of an open chain, and again for their special values
DERIVING_SECONDS = 30.0
TIMES = 10_000_000  # in one range
