"""The code blocks of the manual, and a copy of the package in which its how-to pages are followed."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass

from support.studies_on_disk import CHECKOUT, write_study

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]
REGISTRY = "src/wattworth/models/registry.py"
_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Block:
    place: str
    language: str
    text: str
    path: str | None
    """The file that the paragraph before it names."""


def blocks_of(page):
    content = page.read_text(encoding="utf-8")
    for match in _BLOCK.finditer(content):
        before = content[: match.start()]
        named = re.findall(
            r"`((?:config|data|src|tests)/[\w/.-]+\.\w+|pyproject\.toml)`", before.rstrip().rpartition("\n\n")[2]
        )
        place = f"{page.relative_to(CHECKOUT)}:{before.count(chr(10)) + 1}"
        yield Block(place, match[1], match[2], named[0] if named else None)


def files_of(page):
    """The text of each file that a page gives."""
    return {block.path: block.text for block in blocks_of(page) if block.path}


def install(package, target):
    """Build a package with what is installed here, and install it alone into a folder."""
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"]
    done = subprocess.run([*pip, "--target", target, package], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr


class ExtendedCheckout:
    """A copy of the package with the model and the format that two how-to pages add, each registered as they say.

    It runs in processes of its own, so nothing is patched and no cache of this process learns of either.
    """

    def __init__(self, root, how_to):
        self.root = root
        self.env = {"PYTHONPATH": str(root / "src")}
        for name in ("src", "workflow", "profiles"):
            shutil.copytree(CHECKOUT / name, root / name)
        shutil.copy(CHECKOUT / "Snakefile", root)

        files = files_of(how_to / "add-a-model.md")
        self.reference_case = next(path for path in files if path.startswith("tests/"))
        line = files.pop(REGISTRY, None)
        write_study(root, files)
        self.is_built_in = line is not None
        if self.is_built_in:
            self._insert(REGISTRY, r"^MODULES\b.*= \{", line)
        else:
            install(root, root / "site")
            shutil.rmtree(root / "src/solar_lease")
            self.env["PYTHONPATH"] += f"{os.pathsep}{root / 'site'}"

        log, module, *_ = blocks_of(how_to / "add-a-format.md")
        self.log_head = log.text
        write_study(root, {module.path: module.text})
        recognition = "src/wattworth/weather/recognition.py"
        self._insert(recognition, r"^(?=TABLE_FORMATS\b.*=)", "from wattworth.weather.formats import acme\n")
        self._insert(recognition, r"^TABLE_FORMATS\b.*= \(", "acme, ")

    def _insert(self, name, after, text):
        path = self.root / name
        source = path.read_text(encoding="utf-8")
        place = re.search(after, source, re.MULTILINE)
        assert place, f"The manual says to register in {name}, which has no {after}."
        path.write_text(source[: place.end()] + text + source[place.end() :], encoding="utf-8")

    def python(self, *arguments, expect=0):
        """What Python prints with this copy on its path, once its exit code is as expected."""
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=900, env=os.environ | self.env, cwd=self.root
        )
        assert done.returncode == expect, done.stdout + done.stderr
        return done.stdout
