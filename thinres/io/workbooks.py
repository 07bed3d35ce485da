"""The sheets of a workbook as tab-separated text, for the readers of tables."""

import re

from thinres.io.findings import Findings, open_input

_MOST_CELLS = 50_000_000


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    # These would part the cell, or quote it.
    return re.sub(r'[\s;|"]+', " ", str(value)).strip()


def sheet_texts(findings: Findings) -> dict[str, str]:
    """Each visible sheet that holds numbers, by name. A line's number is its row's.

    Numbers stored as text count only if no sheet has any others.
    """
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    texts, with_numbers = {}, {}
    try:
        with open_input(findings.path) as file:
            book = CalamineWorkbook.from_filelike(file)
        for about in book.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible:
                continue
            sheet = book.get_sheet_by_name(about.name)
            if sheet.height * sheet.width > _MOST_CELLS:
                raise findings.error(f"its sheet {about.name!r} is too large. Save it as CSV.")
            cells = sheet.to_python()
            rows = ("\t".join(map(_cell, row)) + "\n" for row in cells)
            text = "\n" * (sheet.start or (0, 0))[0] + "".join(rows)
            if re.search(r"\d", text):
                texts[about.name] = text
            if any(type(cell) in (int, float) for row in cells for cell in row):
                with_numbers[about.name] = text
    except CalamineError as error:
        raise findings.error(
            f"it is an Office file, but no workbook that can be read ({error}). Save the sheet as "
            "CSV, or without a password."
        ) from None
    if not texts:
        raise findings.error("no sheet of it has rows of numbers. Check that it is the right file.")
    return with_numbers or texts
