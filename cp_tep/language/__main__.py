"""Update the catalogues of the domains named, or of all, and list what is left to translate."""

import sys

from cp_tep.language import LANGUAGES
from cp_tep.language.catalogues import DOMAINS, faults, update

for domain in sys.argv[1:] or DOMAINS:
    if domain not in DOMAINS:
        sys.exit(f"{domain} is not a domain; give any of {', '.join(DOMAINS)}")
    for language in LANGUAGES[1:]:
        update(domain, language)
        for fault in faults(domain, language):
            print(fault)
