"""Games as algorithms and the judge see them. `game` has the protocol for payoffs, and `bilinear` its fast case."""
