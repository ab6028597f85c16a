"""Writes the .xls files beside it, for which Rust has no writer. It needs xlwt."""

from datetime import datetime
from pathlib import Path

import xlwt


def write(name: str, counts_from_1904: bool) -> None:
    book = xlwt.Workbook()
    book.dates_1904 = counts_from_1904
    sheet = book.add_sheet("Aufträge")
    sheet.write_merge(0, 1, 0, 0, "Tür")
    for column, number in enumerate([-4, 2.5, 0.07, 1 / 3], start=1):
        sheet.write(0, column, number)
    sheet.write(1, 1, datetime(2027, 1, 4, 14, 30), xlwt.easyxf(num_format_str="DD.MM.YYYY hh:mm"))
    sheet.write(1, 2, 1.25, xlwt.easyxf(num_format_str="[h]:mm"))
    sheet.row(1).hidden = True
    sheet.write(2, 0, True)
    sheet.write(2, 1, xlwt.Formula("B1*2"))
    sheet.row(2).set_cell_error(2, "#REF!")
    sheet.write(65535, 255, "stray")
    hidden = book.add_sheet("Old")
    hidden.visibility = 1
    # Too long for one record.
    hidden.write(0, 0, "门" * 4200)
    hidden.write(0, 1, "after")
    book.save(Path(__file__).with_name(name))


write("from-1900.xls", counts_from_1904=False)
write("from-1904.xls", counts_from_1904=True)
