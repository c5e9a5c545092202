"""What the files that the engine reads have in common."""

import struct


def string(text: str) -> bytes:
    """Its length, and its UTF-8."""
    return struct.pack("<I", len(text.encode())) + text.encode()
