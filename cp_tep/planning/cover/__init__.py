"""Cover for a sick call: the legal ways to handle an absence, best first."""

from cp_tep.planning.cover.covering import cover
from cp_tep.planning.cover.ways import Cover, Refusal, Way

__all__ = ["Cover", "Refusal", "Way", "cover"]
