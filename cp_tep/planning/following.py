"""The former name of `next_month.rollover`."""

from cp_tep.planning.next_month.rollover import cautions

__all__ = ["cautions"]
