"""A circuit as a directed acyclic graph. It uses the standard library only."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Graph:
    """Nodes are the sites 1..n, in the order of the graph's file, which need not be topological.

    names: `names[v - 1]` is what the file calls node v.
    operands: `operands[v - 1]` are the nodes that v reads. Primary inputs and constants are free,
        and are not nodes.
    outputs: the nodes that must be reached.
    """

    names: tuple[str, ...]
    operands: tuple[tuple[int, ...], ...]
    outputs: tuple[int, ...]
