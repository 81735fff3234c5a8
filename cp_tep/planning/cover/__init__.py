"""The legal ways to cover a sick call or to free a day, best first."""

from cp_tep.planning.cover.covering import cover
from cp_tep.planning.cover.swapping import swap
from cp_tep.planning.cover.ways import Cover, Refusal, Way

__all__ = ["Cover", "Refusal", "Way", "cover", "swap"]
