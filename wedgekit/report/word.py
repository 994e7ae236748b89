"""A report as a Word document, with Word's own headings, tables and captions, so that it can be finished there."""

import io
import re
from collections.abc import Sequence

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.table import Table as Grid
from docx.text.paragraph import Paragraph
from PIL import Image

from wedgekit.plots.style import render

from .page import Panel, Picture, Report, Section
from .tables import Status, Table

_WIDTH = 180  # mm, between the margins of A4
_SHADES = {"fails": "F8D7CC", "below-target": "FCE9BF", "not-checked": "E6DDF0", "meets": "D5EEE3"}


def _element(parent: object, tag: str, **values: str) -> None:
    """Add one of Word's own elements, for which python-docx has no call."""
    parent.append(OxmlElement(f"w:{tag}", {qn(f"w:{key}"): value for key, value in values.items()}))  # type: ignore[attr-defined]


def _blank() -> Document:
    document = docx.Document()
    page, styles = document.sections[0], document.styles
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = Mm((210 - _WIDTH) / 2)
    page.bottom_margin, page.footer_distance = Mm(18), Mm(9)
    styles["Normal"].font.name, styles["Normal"].font.size = "Calibri", Pt(10)
    styles["Normal"].paragraph_format.space_after, styles["Normal"].paragraph_format.line_spacing = Pt(5), 1
    styles["Title"].font.size, styles["Title"].paragraph_format.space_after = Pt(18), Pt(8)
    styles["Caption"].paragraph_format.space_before = Pt(6)
    for name in ("Table text", "Note"):
        style = styles.add_style(name, styles["Normal"].type)
        style.base_style, style.font.size, style.paragraph_format.space_after = styles["Normal"], Pt(8), Pt(1)
    styles["Note"].font.color.rgb, styles["Note"].paragraph_format.space_after = RGBColor(85, 85, 85), Pt(5)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _element(footer._p, "fldSimple", instr="PAGE")
    return document


class _Writer:
    def __init__(self, report: Report) -> None:
        self.report, self.document = report, _blank()

    def text(self, item: object) -> str:
        """XML cannot hold control characters, so they are spelt out."""
        said = str(self.report.without_folders(item))
        return re.sub(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", lambda found: ascii(found[0])[1:-1], said)

    def say(self, text: str, style: str | None = None) -> Paragraph:
        return self.document.add_paragraph(self.text(text), style)

    def grid(self, rows: Sequence[Sequence[object]], right: Sequence[bool], widths: Sequence[float]) -> Grid:
        grid: Grid = self.document.add_table(len(rows), len(widths), "Table Grid")
        grid.autofit, style = False, self.document.styles["Table text"].style_id
        sizes = [Mm(_WIDTH * width / sum(widths)) for width in widths]
        for column, size in zip(grid.columns, sizes, strict=True):
            column.width = size
        for index, (line, row) in enumerate(zip(grid.rows, rows, strict=True)):
            _element(line._tr.get_or_add_trPr(), "cantSplit")
            for cell, item, size, is_number in zip(line.cells, row, sizes, right, strict=True):
                cell.width, paragraph = size, cell.paragraphs[0]
                paragraph._p.style = style
                paragraph.add_run(self.text(item))
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_number else None
                paragraph.paragraph_format.keep_with_next = index == 0 or index + 1 < len(rows) < 16 or None
                if isinstance(item, Status) and item.kind in _SHADES:
                    _element(cell._tc.get_or_add_tcPr(), "shd", val="clear", fill=_SHADES[item.kind])
        return grid

    def table(self, table: Table, title: str = "") -> None:
        if not table.rows:
            return
        table = table.narrow if len(table.columns) > 11 else table
        if table.title != title:
            self.say(table.title, "Caption").paragraph_format.keep_with_next = True
        # A column is as wide as its longest word, and text that may wrap gets some more.
        widths = [
            3 + max(*map(len, [*name.split(), ""]), *(min(len(str(item)), 12 + len(str(item)) / 4, 45) for item in own))
            for name, own in zip(table.columns, zip(*table.rows, strict=True), strict=True)
        ]
        header = self.grid([table.columns, *table.rows], table.right_aligned, widths).rows[0]
        _element(header._tr.get_or_add_trPr(), "tblHeader")
        for cell in header.cells:
            cell.paragraphs[0].runs[0].bold = True
        self.say(table.note, "Note")

    def pictures(self, pictures: Sequence[Picture], side_by_side: bool = False) -> None:
        for group in [pictures] if side_by_side and pictures else [[one] for one in pictures]:
            paragraph = self.say("")
            paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
            for picture in group:
                image = io.BytesIO(render(picture.draw(), "png", trim=True))
                wide, high = Image.open(image).size
                room = (_WIDTH / len(group) - 6, 72) if len(group) > 1 else (_WIDTH, 110 if picture.wide else 95)
                paragraph.add_run().add_picture(image, Mm(min(room[0], room[1] * wide / high)))
            self.say(" Right: ".join(f"{picture.caption}." for picture in group), "Caption")

    def items(self, title: str | None, items: Sequence[str]) -> None:
        if items and title:
            self.say(title, "Heading 1")
        for item in items:
            self.say(item, "List Bullet")

    def panel(self, panel: Panel) -> None:
        if panel.sheet.title:
            self.say(panel.sheet.title, "Heading 2")
        for line in panel.sheet.verdict:
            self.say(line).paragraph_format.keep_with_next = True
        self.items(None, panel.sheet.warnings)
        self.pictures([panel.picture] if panel.drawn else [])
        for table in panel.sheet.tables:
            self.table(table)
        self.items(None, panel.sheet.assumptions)

    def section(self, section: Section) -> None:
        self.say(section.title, "Heading 1")
        for line in section.text:
            self.say(line).paragraph_format.keep_with_next = True
        self.pictures(section.pictures)
        for table in section.tables:
            if table.name != "sheets":  # that chooses among blocks, on a screen
                self.table(table, section.title)
        for panel in section.panels[:1]:
            self.panel(panel)

    def opening(self) -> None:
        report, names = self.report, [f"{name.capitalize()}: {text}" for name, text in self.report.title_block.items()]
        self.say(report.sheet.title, "Title")
        self.grid([names[:3], names[3:]], [False] * 3, [1] * 3)
        self.say("Verdict", "Heading 1")
        for index, line in enumerate(report.sheet.verdict):
            self.say(line).runs[0].bold = index == 0
        if first := report.first:
            self.table(first.tables[0])
            self.pictures(first.pictures, side_by_side=True)
        for line in report.sheet.basis:
            self.say(line, "Note")
        if report.checks.rows:
            self.say("Checks", "Heading 1").paragraph_format.page_break_before = report.first is not None
            self.table(report.checks, "Checks")
        self.items("Warnings", report.warnings)


def docx_of(report: Report) -> bytes:
    """Return the same parts as the HTML report prints."""
    writer, block, stream = _Writer(report), report.title_block, io.BytesIO()
    writer.opening()
    for section in report.sections:
        writer.section(section)
    writer.items("Assumptions", report.sheet.assumptions)
    writer.say("Sign-off", "Heading 1")
    people = [["Prepared by\n", block["author"], "", ""], ["Checked by\n", block["checker"], "", ""]]
    writer.grid([["", "name", "signature", "date"], *people], [False] * 4, [1] * 4)
    writer.say(report.footnote, "Note")
    for section in report.appendices:
        writer.section(section)
    about = writer.document.core_properties
    about.title, about.author = writer.text(report.sheet.title)[:255], writer.text(block["author"])[:255]
    about.comments = about.last_modified_by = ""
    writer.document.save(stream)
    return stream.getvalue()
