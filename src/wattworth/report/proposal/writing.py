"""A proposal as a PDF and as a page. Both templates take every word as data, so none is read as markup."""

import base64
import json
import tempfile
from dataclasses import asdict
from pathlib import Path

import matplotlib as mpl
import typst

from wattworth.core.charts import Chart
from wattworth.core.errors import InputError, Problem
from wattworth.report.figures.drawing import draw
from wattworth.report.pages.filling import environment_for
from wattworth.report.proposal.document import Brochure
from wattworth.report.proposal.logo import MEDIA_TYPES, format_of
from wattworth.report.proposal.offers import SideBySide
from wattworth.report.proposal.settings import ProposalSettings
from wattworth.report.proposal.wording import brochure_of
from wattworth.report.views import Heading

_TEMPLATES = Path(__file__).with_name("templates")
_TOO_LONG = "too long: "
"""Starts the message with which the PDF's template gives up."""


def write_proposal(stem: Path, settings: ProposalSettings, offers: SideBySide, heading: Heading) -> None:
    """Write STEM.pdf and STEM.html. The same input gives the same bytes."""
    logo = settings.firm.logo.read_bytes() if settings.firm.logo else b""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def drawn(chart: Chart) -> str:
            draw(chart, folder, heading.language, offers.client.result.currency)
            return (folder / f"{chart.name}.svg").read_text(encoding="utf-8")

        brochure = brochure_of(settings, offers, heading, drawn)
        stem.with_name(f"{stem.name}.pdf").write_bytes(_pdf(brochure, logo, folder))
    stem.with_name(f"{stem.name}.html").write_text(_page(brochure, logo), encoding="utf-8")


def _pdf(brochure: Brochure, logo: bytes, folder: Path) -> bytes:
    """No font of the system is used, so every machine sets the same pages."""
    (folder / "logo").write_bytes(logo)
    main = folder / "proposal.typ"
    main.write_bytes((_TEMPLATES / main.name).read_bytes())
    given = {"brochure": json.dumps(asdict(brochure)), "logo": format_of(logo) if logo else ""}
    fonts = [str(Path(mpl.get_data_path()) / "fonts/ttf")]
    try:
        return typst.compile(str(main), font_paths=fonts, ignore_system_fonts=True, sys_inputs=given)
    except typst.TypstError as error:
        if _TOO_LONG in error.message:
            part = error.message.partition(_TOO_LONG)[2].strip('"')
            fix = (
                "Join some line items, shorten their labels and the titles, or split the offers between two proposals."
            )
            raise InputError(Problem(f"Even in small print, {part} would not fit on its page.", fix)) from None
        if logo and "logo" in error.diagnostic:
            raise InputError(Problem(f"cannot be drawn: {error.message}.", "Save it as a PNG.", "firm.logo")) from None
        raise


def _page(brochure: Brochure, logo: bytes) -> str:
    environment = environment_for(brochure.language, _TEMPLATES)
    address = f"data:{MEDIA_TYPES[format_of(logo)]};base64,{base64.b64encode(logo).decode()}" if logo else ""
    return environment.get_template("proposal.html").render(**vars(brochure), logo=address)
