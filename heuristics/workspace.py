"""The scratch arrays of one thread's roster DP. Shapes use the letters of `problem`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.problem import Flags, Floats, Ints, Problem


class Tally(NamedTuple):
    """The rows that one tour loads, and by how much."""

    row: Ints
    load: Floats

    @classmethod
    def sized_for(cls, problem: Problem) -> Tally:
        covered = int((problem.network.end_point - problem.network.stay_point).max())
        size = problem.controls * (covered + 2) + len(problem.rows.mix)
        return cls(np.empty(size, np.int64), np.empty(size))


class Workspace(NamedTuple):
    """n is the most nodes of one group, r its most caps, W the widest beam, L = (D + 1) * W."""

    route_value: Floats  # [C, A, D * K] the best route whose control c is at that place
    tour_value: Floats  # [D * K] the best tour's priced value, caps aside
    hold: Floats  # [D, C] a bonus for keeping a control on the section that it has
    bias: Floats  # [D * K] a bonus for a tour
    keeps: Ints  # [D] the kept tour's type if no other route of that type is better, or NO_TOUR
    paid: Floats  # [A, P + 1] running sums of a section's overlap prices

    tracked: Ints  # [r + 1] how many caps can bind, and then which
    cap_price: Floats  # [r] by tracked cap
    cap_charge: Floats  # [D * K] the tracked caps' price of a tour
    day_use: Ints  # [D, r, 2] the least and the most that a tour of that day uses
    reachable: Flags  # [n]
    completion: Floats  # [n, K + 1] the best rest of the roster by yesterday's type; last: no tour
    use_ahead: Ints  # [n, r, 2] the least and the most use from that node on
    entry: Floats  # [K] the value of one node's tour and of all that follows it

    label: Ints  # [L, 5] node, duty type, parent, next label on the node, row of label_left
    label_value: Floats  # [L]
    label_left: Ints  # [2 * W + 1, r] what is left of each tracked cap, for two days in turn
    first_label: Ints  # [n, K + 1]
    candidate: Ints  # [W * (K + 1)] a heap of parent * (K + 1) + duty type
    promise: Floats  # [W * (K + 1)] its keys

    tally: Tally
    old_duties: Ints  # [D] a roster to go back to
    old_routes: Ints  # [D, C]
    random: Ints  # [1] the state of the random numbers
    halt: Flags  # [1] set from another thread to end a kernel early
    effort: Floats  # [1] table cells visited so far: a measure of work that repeats

    @classmethod
    def sized_for(cls, problem: Problem, width: int, halt: Flags) -> Workspace:
        _, days, types = problem.shape
        network, rows, layer = problem.network, problem.rows, problem.sequences.layer
        places, slots = network.area.shape[1], days * types
        nodes = int((layer[:, -1] - layer[:, 0]).max())
        caps = int(np.diff(rows.group_caps).max())
        return cls(
            route_value=np.empty((problem.controls, places, slots)),
            tour_value=np.empty(slots),
            hold=np.zeros((days, problem.controls)),
            bias=np.zeros(slots),
            keeps=np.empty(days, np.int64),
            paid=np.empty((places, rows.points + 1)),
            tracked=np.zeros(caps + 1, np.int64),
            cap_price=np.empty(caps),
            cap_charge=np.empty(slots),
            day_use=np.empty((days, caps, 2), np.int64),
            reachable=np.empty(nodes, bool),
            completion=np.empty((nodes, types + 1)),
            use_ahead=np.empty((nodes, caps, 2), np.int64),
            entry=np.empty(types),
            label=np.empty(((days + 1) * width, 5), np.int64),
            label_value=np.empty((days + 1) * width),
            label_left=np.empty((2 * width + 1, caps), np.int64),
            first_label=np.full((nodes, types + 1), -1),
            candidate=np.empty(width * (types + 1), np.int64),
            promise=np.empty(width * (types + 1)),
            tally=Tally.sized_for(problem),
            old_duties=np.empty(days, np.int64),
            old_routes=np.empty((days, problem.controls), np.int64),
            random=np.ones(1, np.int64),
            halt=halt,
            effort=np.zeros(1),
        )
