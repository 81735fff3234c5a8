"""Germany's states, by the codes that BASt and ISO 3166 share."""

from holidays.countries.germany import Germany

from cp_tep.files.tables.sheet import fold

STATES = {code: name for name, code in Germany.subdivisions_aliases.items()}
_CODES = {fold(n): code for code, name in STATES.items() for n in (code, f"DE-{code}", name)}


def state_code(name: str) -> str | None:
    """HE for HE, DE-HE or Hessen."""
    return _CODES.get(fold(name))
