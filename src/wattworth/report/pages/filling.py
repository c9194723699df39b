"""Filling a page's template. Every value is escaped, and every message is translated."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from wattworth.core.text import Text, say
from wattworth.report.locales.messages import locale_for
from wattworth.report.pages.basis import split_at_links
from wattworth.report.views import Heading

TEMPLATES = Path(__file__).with_name("templates")


def fill(template: str, heading: Heading, **content: Any) -> str:
    """One self-contained HTML page."""
    return environment_for(heading.language, TEMPLATES).get_template(template).render(heading=heading, **content)


@cache
def environment_for(language: str, folder: Path) -> Environment:
    """That of the templates in a folder."""
    locale = locale_for(language)
    environment = Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: locale.text(value) if isinstance(value, Text) else value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(say=say, split_at_links=split_at_links)
    return environment
