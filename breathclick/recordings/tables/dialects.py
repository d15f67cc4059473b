"""Reads a text file as a table, in whichever layout it has."""

from itertools import islice

from breathclick.recordings import limits
from breathclick.recordings.stored_file import StoredFile
from breathclick.recordings.tables.biopac import read_biopac
from breathclick.recordings.tables.delimited import LOOK_AT_ROWS, read_delimited
from breathclick.recordings.tables.json_rows import is_json, read_json
from breathclick.recordings.tables.labchart import read_labchart
from breathclick.recordings.tables.table import Table


def read_table(file: StoredFile) -> Table:
    if is_json(file):
        table = read_json(file)
    else:
        head = list(islice(file.lines(), limits.MAX_TITLE_LINES + LOOK_AT_ROWS))
        table = read_labchart(file, head) or read_biopac(file, head) or read_delimited(file, head)
    table.refuse_newer_format()
    return table
