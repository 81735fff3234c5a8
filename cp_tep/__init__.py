"""Control tours and duty rosters for toll enforcement, with a proven gap.

`__init__.pyi` lists the public names, and docs/library.md describes them. They are imported on
first use, so that the command line starts quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
