"""Telling text in Windows-1252 from text that only decodes as it, as that of most code pages does.

No file says which code page it has. But another one, read as Windows-1252, gives spellings that no
Western language has. Not every word does: Hungarian "Győző" becomes a harmless "Gyõzõ". A spelling
that is only rare in Western names, as in "Matèu" or "Arnþrúður", is a doubt and no proof.
"""

from __future__ import annotations

import re

_LETTER = r"[^\W\d_]"
_HIGH = r"[\xc0-\xff]"
_WESTERN_SETS = "(?i:[äöüßç]++|[äöåæø]++|[þðáéíóúýæö]++)"
# Each sign begins at a character outside ASCII.
_PROOFS = (
    # Cyrillic, Greek, Hebrew and Arabic: a word of nothing but accents, unless they all belong
    # to German, Turkish or one Nordic language.
    rf"(?<!{_LETTER})(?!{_WESTERN_SETS}(?!{_LETTER})){_HIGH}{{3,}}+(?!{_LETTER})",
    # Chinese, Korean, Japanese and the Cyrillic of DOS: runs of symbols and letters.
    rf"[\xa1-\xaa\xac-\xbe]{_HIGH}[\xa1-\xff]{{2}}|\u0192|[\xa2-\xa6\xa8-\xaa\xac-\xaf]{{3}}",
    # Windows-1250: Wa³êsa, Micha³, £ukasz, Dvoøák, Èerný, Petroviæ.
    rf"(?<={_LETTER})[³¹¾¿¥£](?={_LETTER})|(?<={_LETTER}[aeiy])³|(?<!\d)[£¯¼](?=[a-z]{{2}})",
    r"ø[áí]|È[aeiou]|(?<=vi)æ\b",
    # Windows-1254: Yýlmaz, Kýlýç, Iþýk, Ayþe, Þahin, Doðan, Kaplanoðlu.
    r"(?<=[Yy])ý|ýç|þý[kl]\b|(?<=[Aa]y)þe|Þah|(?<=Do|do)ðan|(?<=o)ðlu",
    # DOS: K”ln, B„r, ™zil, Straáe, Weiá.
    r"(?<=[A-Za-z])(?:[\u201d\u201e][a-z]|\u201a(?![ A-Z]))|(?<![A-Za-z])™(?=[a-z])",
    r"(?<=[aou])áe\b|(?<=[WHhw]ei)á",
    # Old Macs: MŸller, BŠr, RenŽ, Kšln, Wei§.
    r"(?<=[a-z])[ŠŽŸ]|(?<=[A-Z])[ŠŽŸ](?=[a-z])|(?<=[B-DF-HJ-NRTW])š(?=[b-df-hlnrs])",
    r"(?<=[a-z])§(?![ \d§])",
)
_DOUBTS = (
    rf"(?<!{_LETTER})(?![äöüÄÖÜßçÇ]++(?!{_LETTER})){_HIGH}{{3,}}+(?!{_LETTER})",
    r"è[aeiou]|(?<=[a-z]i)æ\b",
    r"ý(?:þ|[a-z]{1,4}ý)|(?<=[a-z])þ(?![oó])|(?<=o)ðan",
    r"(?<=[A-Za-z])[\u201e\u201a]|(?<=[aou])áe|(?<=ei)á",
    r"(?<=[b-df-hj-ntw])š(?=[b-df-hlnrs])",
)
_PROOF, _DOUBT = (re.compile(rf"(?=[^\x00-\x7f])(?:{'|'.join(s)})") for s in (_PROOFS, _DOUBTS))
_WORD = re.compile(r'[^\s,;|"]+')
_LONGEST_WORD = 30


def garbled_word(text: str, sure: bool) -> tuple[int, str] | None:
    """The place and text of the first word that proves, or only suggests, another code page."""
    if not (sign := (_PROOF if sure else _DOUBT).search(text)):
        return None
    at = sign.start()
    words = _WORD.finditer(text, max(0, at - _LONGEST_WORD), at + _LONGEST_WORD)
    return at, next(word[0] for word in words if word.end() > at)
