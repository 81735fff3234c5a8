"""The scratch arrays of one thread's kernels. Shapes use the letters of `problem`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from heuristics.problem import Flags, Floats, Ints, Movers, Problem, Sequences

LEAST, MOST = 0, 1
"""The two ends of a range of a resource's use."""


class Horizon(NamedTuple):
    """What the roster DP plans at one go: a group's days first..last - 1."""

    group: int
    first: int
    last: int
    fee: float = 0.0  # the cost of a mover's broken rule; with 0, movers are not heeded


class Tracked(NamedTuple):
    """What a label's state holds."""

    resources: int  # how many can bind
    movers: int  # how many are heeded


class Routes(NamedTuple):
    """One group's tours at given prices. M is the number of measures."""

    tally_price: Floats  # [A, M] of one more unit
    tally_rebate: Floats  # [A, M] how much cheaper a unit is that the tour at hand has already
    paid: Floats  # [A, P + 1] running sums of a section's point prices
    control_value: Floats  # [C, A, D * K] of a control that begins a visit
    route_value: Floats  # [C, A, D * K] the best route whose control c is at that place
    duty_value: Floats  # [D * K] all that does not depend on the route, resources aside
    tour_value: Floats  # [D * K] the best tour
    keeps: Ints  # [D] the kept tour's type if no other route of that type is better, or NO_TOUR

    @classmethod
    def sized_for(cls, problem: Problem) -> Routes:
        """Room for any group of the problem."""
        _, days, types = problem.shape
        places, slots = problem.network.area.shape[1], days * types
        measures = len(problem.tallies.unit) // problem.sections
        return cls(
            tally_price=np.zeros((places, measures)),
            tally_rebate=np.zeros((places, measures)),
            paid=np.empty((places, problem.network.points + 1)),
            control_value=np.empty((problem.controls, places, slots)),
            route_value=np.empty((problem.controls, places, slots)),
            duty_value=np.empty(slots),
            tour_value=np.empty(slots),
            keeps=np.empty(days, np.int64),
        )


class Completions(NamedTuple):
    """The backward pass. n is the most nodes of one group, r its most resources, m its movers."""

    resource_price: Floats  # [r] by tracked resource
    paid: Floats  # [D * K] what a tour pays for the tracked resources
    use: Ints  # [D, K + 1, r] of a tour
    class_use: Ints  # [D, classes, r, 2] the LEAST and the MOST that a tour of that class uses
    reachable: Flags  # [n]
    value: Floats  # [n, K + 1] the best rest of the roster, by yesterday's type; last: no tour
    use_ahead: Ints  # [n, r, 2] the LEAST and the MOST use from that node on
    mover: Ints  # [m] which they are
    mover_ahead: Floats  # [all movers' nodes] the best rest of a mover's month
    entry: Floats  # [K] the value of one node's tour and of all that follows it


class Labels(NamedTuple):
    """The forward pass. W is the widest beam, and L = (D + 1) * W."""

    label: Ints  # [L, 5] node, duty type, parent, next label on the node, line of `state`
    value: Floats  # [L]
    state: Ints  # [2 * W + 1, r + m] what is left of each resource, then each mover's node
    first_on_node: Ints  # [n, K + 1]
    candidate: Ints  # [W * (K + 1)] a heap of parent * (K + 1) + duty type
    upper: Floats  # [W * (K + 1)] its keys, the candidates' upper bounds


class RosterGraph(NamedTuple):
    """What the passes of the roster DP read and write."""

    sequences: Sequences
    movers: Movers
    ahead: Completions
    labels: Labels
    tour_value: Floats  # [D * K] the best tour of each slot
    duty_types: Ints  # [G, D] the plan at hand
    horizon: Horizon


class Workspace(NamedTuple):
    """All of it, and what the search loops need besides."""

    routes: Routes
    completions: Completions
    labels: Labels
    old_duties: Ints  # [D] a roster to go back to
    old_routes: Ints  # [D, C]
    tally: Floats  # [tallies] changes that the rows do not show yet; 0 between moves
    random: Ints  # [1] the state of the random numbers
    halt: Flags  # [1] set from another thread to end a kernel early
    effort: Floats  # [1] table cells visited so far: a measure of work that repeats

    @classmethod
    def sized_for(cls, problem: Problem, width: int, halt: Flags) -> Workspace:
        """Room for any group of the problem, and for beams of that width."""
        _, days, types = problem.shape
        automata, movers, terms = problem.sequences.automata, problem.movers, problem.terms
        nodes = int((automata.layer[:, -1] - automata.layer[:, 0]).max())
        classes, most_movers = automata.successor.shape[1], int(np.diff(movers.start).max())
        resources = int((terms.start[1:] - terms.first_resource).max())
        completions = Completions(
            resource_price=np.empty(resources),
            paid=np.empty(days * types),
            use=np.zeros((days, types + 1, resources), np.int64),
            class_use=np.empty((days, classes, resources, 2), np.int64),
            reachable=np.empty(nodes, bool),
            value=np.empty((nodes, types + 1)),
            use_ahead=np.empty((nodes, resources, 2), np.int64),
            mover=np.empty(most_movers, np.int64),
            mover_ahead=np.zeros(len(movers.automata.successor)),
            entry=np.empty(types),
        )
        labels = Labels(
            label=np.empty(((days + 1) * width, 5), np.int64),
            value=np.empty((days + 1) * width),
            state=np.empty((2 * width + 1, resources + most_movers), np.int64),
            first_on_node=np.full((nodes, types + 1), -1),
            candidate=np.empty(width * (types + 1), np.int64),
            upper=np.empty(width * (types + 1)),
        )
        return cls(
            Routes.sized_for(problem),
            completions,
            labels,
            old_duties=np.empty(days, np.int64),
            old_routes=np.empty((days, problem.controls), np.int64),
            tally=np.zeros_like(problem.tallies.unit),
            random=np.ones(1, np.int64),
            halt=halt,
            effort=np.zeros(1),
        )
