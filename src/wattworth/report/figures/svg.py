"""Matplotlib's SVG, made small and safe to place in a page beside others."""

import re
from xml.etree import ElementTree

_SVG = "http://www.w3.org/2000/svg"
_FONTS = "system-ui, 'Segoe UI', Roboto, 'DejaVu Sans', sans-serif"
_FONT_FAMILY = re.compile(r"font-family: [^;]*;? ?")
_EXCESS_DIGITS = re.compile(r"(\.\d\d)\d+")
_REFERENCE = re.compile(r"#([\w-]+)")


def tidy(document: bytes, title: str) -> str:
    """One `svg` element without style sheets or plain ids, which would reach into the rest of a page."""
    root = ElementTree.fromstring(document)
    used = {name for node in root.iter() for value in node.attrib.values() for name in _REFERENCE.findall(value)}
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2]
        node[:] = [child for child in node if child.tag not in (f"{{{_SVG}}}metadata", f"{{{_SVG}}}style")]
        node.attrib = {
            name.rpartition("}")[2]: _shortened(name, value)
            for name, value in node.attrib.items()
            if name != "id" or value in used
        }
        node.tail = None
        if node.tag != "text":
            node.text = None
    root.attrib |= {"xmlns": _SVG, "role": "img", "font-family": _FONTS, "stroke-linejoin": "round"}
    root.set("aria-label", title)
    return ElementTree.tostring(root, encoding="unicode")


def _shortened(name: str, value: str) -> str:
    if name in ("d", "x", "y"):
        return _EXCESS_DIGITS.sub(r"\1", " ".join(value.split()))
    return _FONT_FAMILY.sub("", value) if name == "style" else value
