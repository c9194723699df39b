"""The released path of `bundle`, which users' scripts import."""

from wattworth.pipeline.paths import bundle

__all__ = ["bundle"]
