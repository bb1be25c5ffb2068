"""JSON as the events of a YAML parser.

PyYAML refuses some valid JSON, such as a line break before a colon, and the json module gives
no positions. So json decides what is valid, and the tokens are then only located.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

import yaml

_TOKEN = r'"[^"\\]*(?:\\.[^"\\]*)*"|[^\s,:"{}[\]]+|[{}[\]\n]'


def is_json(text: str) -> bool:
    """Whether the text is one valid JSON value."""
    try:
        json.loads(text, parse_int=len, parse_float=len)  # the values are not needed
    except (ValueError, RecursionError):
        return False
    return True


def json_events(text: str) -> Iterator[yaml.Event]:
    """The events of valid JSON. A number stays the text that was typed."""
    row = row_start = 0
    for found in re.finditer(_TOKEN, text):
        token = found[0]
        mark = yaml.Mark("", found.start(), row, found.start() - row_start, None, 0)
        if token == "\n":
            row, row_start = row + 1, found.end()
        elif token == "{":
            yield yaml.MappingStartEvent(None, None, True, mark, flow_style=True)
        elif token == "[":
            yield yaml.SequenceStartEvent(None, None, True, mark, flow_style=True)
        elif token == "}":
            yield yaml.MappingEndEvent(mark)
        elif token == "]":
            yield yaml.SequenceEndEvent(mark)
        elif token[0] == '"':
            yield yaml.ScalarEvent(None, None, (False, True), json.loads(token), mark, style='"')
        else:
            yield yaml.ScalarEvent(None, None, (True, False), token, mark)
