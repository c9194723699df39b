"""Writes that are either whole or absent, and JSON files that carry their own hash."""

import hashlib
import os
import uuid
from pathlib import Path


def unique_name() -> str:
    """A name that no other process, on any machine, is using."""
    return uuid.uuid4().hex


def write_atomically(path: Path, content: bytes, durable: bool = False) -> None:
    """Write beside `path` and rename. A durable write has reached the disk before it takes the name."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{unique_name()}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


_TRAILER_BYTES = len(b',"sha256":""}\n') + 64


def seal(json_object: bytes) -> bytes:
    """The object with one more key, `sha256`: the hash of every byte before that key's comma."""
    body = json_object.removesuffix(b"}").rstrip()
    return b'%s,"sha256":"%s"}\n' % (body, hashlib.sha256(body).hexdigest().encode())


def is_sealed(content: bytes) -> bool:
    """Whether these are the very bytes that `seal` gave."""
    return seal(content[:-_TRAILER_BYTES] + b"}") == content
