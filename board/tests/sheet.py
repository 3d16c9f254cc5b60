"""Prints the first sheet of a workbook as JSON, with dates as a spreadsheet shows them: without their seconds."""

import datetime
import json
import sys
import zipfile
from xml.etree import ElementTree

STRINGS = "xl/sharedStrings.xml"
DATES = {"start", "finish", "due", "ships"}


def shown(serial):
    seconds = round(float(serial) * 86400)
    return (datetime.datetime(1899, 12, 30) + datetime.timedelta(seconds=seconds)).strftime("%a %-d %b %H:%M")


with zipfile.ZipFile(sys.argv[1]) as book:
    shared = ElementTree.fromstring(book.read(STRINGS)) if STRINGS in book.namelist() else []
    strings = ["".join(it.itertext()) for it in shared]
    sheet = ElementTree.fromstring(book.read("xl/worksheets/sheet1.xml"))

rows = []
for row in sheet.iterfind(".//{*}row"):
    cells = {}
    for cell in row:
        text = "".join(cell.itertext())
        cells[cell.get("r").rstrip("0123456789")] = strings[int(text)] if cell.get("t") == "s" else text
    rows.append(cells)

header, *lines = rows
records = [{header[column].lower(): text for column, text in line.items()} for line in lines]
print(json.dumps([{name: shown(it) if name in DATES else it for name, it in record.items()} for record in records]))
