"""Bus drivers' duties and rosters from a timetable. docs/transit.md is the manual.

`__init__.pyi` lists the public names. They load on first use, so checking a plan loads no solver.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
