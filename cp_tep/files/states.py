"""Germany's states, by the codes that BASt and ISO 3166 share."""

from holidays.countries import Germany

STATES = {code: name for name, code in Germany.subdivisions_aliases.items()}
