"""The released path of `Table`, which formats outside the package import."""

from wattworth.files.tables.reader import Table

__all__ = ["Table"]
