"""The characters that the model writes, and how a transcription is brought to them."""

import unicodedata

ACCENTED = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýœðþ"
# The first stands for the blank, which is no character.
ALPHABET = (
    "\0 abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
    ".,;:!?'\"-—()[]&$£%/*+=@§°½¼¾«»¿¡†ß" + ACCENTED + ACCENTED.upper().replace("Ý", "") + "¢#<>"
)
CODES = {character: code for code, character in enumerate(ALPHABET)}

SAME = {
    **dict.fromkeys("‘’‚`´ʼʻ", "'"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("⸗¬‐‑\u00ad", "-"),
    **dict.fromkeys("–―", "—"),
    "ſ": "s",
    "ꝛ": "r",
    "ﬁ": "fi",
    "ﬂ": "fl",
    "…": "...",
    "\u0364": "\u0308",  # The small e over a Fraktur vowel.
}


def plain(text: str) -> str | None:
    """The text as the model writes it, or None if it has a character that the model lacks."""
    text = unicodedata.normalize("NFC", text.translate(str.maketrans(SAME)))
    text = " ".join(text.replace("--", "—").split())
    return text if all(character in CODES for character in text) else None


def encode(text: str) -> list[int]:
    return [CODES[character] for character in text]


def decode(codes: list[int]) -> str:
    """The text of the best output at each step."""
    kept = (code for code, before in zip(codes, [0, *codes], strict=False) if code != before)
    return " ".join("".join(ALPHABET[code] for code in kept if code).split())
