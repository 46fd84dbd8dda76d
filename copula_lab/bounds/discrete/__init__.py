"""What the two linear programs for discrete risks share.

Nothing that the solver says is trusted. Its primal solution is mended into a true coupling and its dual
into true dual functions, both are priced in whole numbers, and those two prices are the bracket.
"""
